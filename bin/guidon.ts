#!/usr/bin/env node
import { Command } from 'commander';
import { serveCommand } from '../lib/cli/serve.ts';

process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
await new Command('guidon').addCommand(serveCommand()).parseAsync();
