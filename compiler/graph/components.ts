/** Strongly connected components (Tarjan 1972), each after all that it depends on. */
export function componentsOf<Node>(
  nodes: readonly Node[],
  parentsOf: (node: Node) => Iterable<Node>,
): Node[][] {
  const arrival = new Map<Node, number>();
  const open: Node[] = [];
  const components: Node[][] = [];
  const visit = (node: Node): number => {
    const own = open.push(node) - 1;
    arrival.set(node, own);
    let earliest = own;
    for (const parent of parentsOf(node)) {
      earliest = Math.min(earliest, arrival.get(parent) ?? visit(parent));
    }
    if (earliest < own) return earliest;
    const component = open.splice(own);
    for (const member of component) arrival.set(member, Infinity);
    components.push(component.sort((a, b) => nodes.indexOf(a) - nodes.indexOf(b)));
    return Infinity;
  };
  for (const node of nodes) if (!arrival.has(node)) visit(node);
  return components;
}

export function isCyclic<Node>(
  component: readonly Node[],
  parentsOf: (node: Node) => Iterable<Node>,
): boolean {
  return component.length > 1 || [...parentsOf(component[0])].includes(component[0]);
}

/** The starting points and everything that can be reached from them. */
export function closureOf<Node>(
  starts: Iterable<Node>,
  next: (node: Node) => Iterable<Node>,
): Set<Node> {
  const reached = new Set(starts);
  for (const node of reached) for (const other of next(node)) reached.add(other);
  return reached;
}
