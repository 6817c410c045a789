// CommonJS, like the app that `cdk init` writes.
import cdk = require('aws-cdk-lib');
import guidon = require('guidon/cdk');

const app = new cdk.App();
new guidon.Guidon(new cdk.Stack(app, 'Shop'), 'Flags', { allowedOrigins: ['https://shop.example.com'], freshMs: 250 });
app.synth();

// @ts-expect-error: this compiles only if the types are missing.
const _mistaken: guidon.GuidonProps = { freshMs: 'soon' };
