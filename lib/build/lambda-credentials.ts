// Stands in for the SDK's default credential chain in the Lambda bundles. Lambda puts its role's credentials in the
// environment, and the rest of the chain (profiles, SSO, instance metadata) would be a quarter of a bundle.
export { fromEnv as defaultProvider } from '@aws-sdk/credential-provider-env';
