/** About the table and the deployment. */
export type StoreCode =
  'deployment_not_found' | 'empty_sdk' | 'several_deployments' | 'store_unavailable' | 'too_many_writers';
