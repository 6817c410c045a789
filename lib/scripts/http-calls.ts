import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { type CallOptions, parseCallOptions } from './call-options.ts';
import { PROCESS_LIMITS, SCRIPT_LIMITS } from './limits.ts';
import type { Reply } from './protocol.ts';

const REDIRECTS = [301, 302, 303, 307, 308];

/** Makes the HTTP calls of all scripts, and bounds what they hold together. */
export class HttpCalls {
  readonly #hosts: readonly string[];
  #open = 0;
  #openBytes = 0;
  #heldBytes = 0;

  constructor(hosts: readonly string[]) {
    this.#hosts = hosts;
  }

  /**
   * Never rejects. Aborting `scriptEnd` drops the connection, and stops counting the reply as held. `share` is how much
   * of each shared limit may be in use, with this call.
   */
  async make(json: Uint8Array, scriptEnd: AbortSignal, share: number): Promise<Reply> {
    this.#open++;
    this.#openBytes += json.length;
    try {
      if (this.#open > PROCESS_LIMITS.openCalls * share || this.#openBytes > PROCESS_LIMITS.openCallBytes * share) {
        throw new Error('scripts have too many calls open at once');
      }
      const response = await send(parseCallOptions(json, this.#hosts), scriptEnd);
      return await this.#read(response, scriptEnd, share).finally(() => response.destroy());
    } catch (error) {
      return { error: (error instanceof Error && error.message) || 'the connection failed' };
    } finally {
      this.#open--;
      this.#openBytes -= json.length;
    }
  }

  async #read(response: IncomingMessage, scriptEnd: AbortSignal, share: number): Promise<Reply> {
    const status = response.statusCode ?? 0;
    if (REDIRECTS.includes(status)) throw new Error(`the reply is a redirect (${status}), which is never followed`);
    const chunks: Buffer[] = [];
    let bytes = 0;
    scriptEnd.throwIfAborted();
    scriptEnd.addEventListener('abort', () => {
      this.#heldBytes -= bytes;
    });
    for await (const chunk of response) {
      scriptEnd.throwIfAborted();
      if (bytes + chunk.length > SCRIPT_LIMITS.replyBytes) throw new Error('the reply is larger than 1 MB');
      if (this.#heldBytes + chunk.length > PROCESS_LIMITS.heldReplyBytes * share) {
        throw new Error('scripts are reading too many large replies at once');
      }
      bytes += chunk.length;
      this.#heldBytes += chunk.length;
      chunks.push(chunk);
    }
    // Not `Buffer.concat`, whose result may share a pool: the worker gets a copy of this whole buffer.
    const body = Buffer.alloc(bytes);
    let offset = 0;
    for (const chunk of chunks) offset += chunk.copy(body, offset);
    return { status, body };
  }
}

function send({ url, method, headers, body }: CallOptions, signal: AbortSignal): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    // Node sends the body of a GET or DELETE unframed unless given its length, and a server takes that for a new request.
    const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
    // No pooled connection: it would outlive the request, and break while Lambda has the instance frozen.
    const options = { method, headers: { ...headers, ...length }, signal, agent: false };
    (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, options, resolve)
      .on('error', reject)
      .on('close', () => reject(new Error('the connection closed without a reply')))
      .end(body);
  });
}
