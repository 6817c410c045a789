import { DomainName, EndpointType, type RestApiBase, SecurityPolicy } from 'aws-cdk-lib/aws-apigateway';
import { ARecord, RecordTarget } from 'aws-cdk-lib/aws-route53';
import { ApiGatewayDomain } from 'aws-cdk-lib/aws-route53-targets';
import type { Construct } from 'constructs';
import type { GuidonDomain } from './props.ts';

/** Serves an API at the root of a custom domain, and gives the host that DNS must point to. */
export function addDomain(scope: Construct, api: RestApiBase, { name, certificate, hostedZone }: GuidonDomain): string {
  const domain = new DomainName(scope, 'Domain', {
    domainName: name,
    certificate,
    endpointType: EndpointType.REGIONAL,
    securityPolicy: SecurityPolicy.TLS_1_2,
    mapping: api,
  });
  if (hostedZone) {
    const target = RecordTarget.fromAlias(new ApiGatewayDomain(domain));
    // The closing dot keeps CDK from appending the zone's name.
    new ARecord(scope, 'DomainRecord', { zone: hostedZone, recordName: `${name}.`, target });
  }
  return domain.domainNameAliasDomainName;
}
