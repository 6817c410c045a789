export interface Match<T> {
  resource: string;
  target: T;
  /** As they stood in the path, not decoded. */
  parameters: Record<string, string> | null;
}

interface Node<T> {
  resource: string;
  fixed: Map<string, Node<T>>;
  variable?: { name: string; node: Node<T> };
  methods: Map<string, T>;
}

function nodeAt<T>(resource: string): Node<T> {
  return { resource, fixed: new Map(), methods: new Map() };
}

/** API Gateway's tree of resources: at most one variable child each, and a fixed part always wins over it. */
export class Resources<T> {
  readonly #root = nodeAt<T>('');

  add(method: string, resource: string, target: T): void {
    let node = this.#root;
    for (const part of resource.split('/').slice(1)) node = this.#child(node, part);
    if (node.methods.has(method)) throw new Error(`${method} ${resource} is declared twice`);
    node.methods.set(method, target);
  }

  match(method: string, path: string): Match<T> | undefined {
    const parts = path.split('/');
    const count = parts.at(-1) === '' ? parts.length - 1 : parts.length;
    let node = this.#root;
    let parameters: Record<string, string> | null = null;
    for (let index = 1; index < count; index++) {
      const part = parts[index] ?? '';
      const fixed = node.fixed.get(part);
      if (fixed) {
        node = fixed;
      } else if (node.variable && part !== '') {
        parameters ??= {};
        parameters[node.variable.name] = part;
        node = node.variable.node;
      } else {
        return undefined;
      }
    }
    const target = node.methods.get(method);
    return target && { resource: node.resource, target, parameters };
  }

  #child(parent: Node<T>, part: string): Node<T> {
    const resource = `${parent.resource}/${part}`;
    const name = /^\{(\w+)\}$/.exec(part)?.[1];
    if (name === undefined) {
      const node = parent.fixed.get(part) ?? nodeAt<T>(resource);
      parent.fixed.set(part, node);
      return node;
    }
    parent.variable ??= { name, node: nodeAt(resource) };
    if (parent.variable.name !== name)
      throw new Error(`${resource} is a second variable beside {${parent.variable.name}}`);
    return parent.variable.node;
  }
}
