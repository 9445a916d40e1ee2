/**
 * Finds positions for a roadmap that has none, so that distances on the page resemble distances along its edges, each
 * of length 1. It lowers the stress one term at a time. A small roadmap has a term for every two vertices; a large one
 * for its edges, and from each vertex to a few far-flung pivots. The same roadmap always gets the same layout.
 */
function layOut(count, edges) {
  const [mostTerms, rounds] = [200_000, 40];
  const neighbours = Array.from({ length: count }, () => []);
  for (const { from, to } of edges) {
    neighbours[from].push(to);
    neighbours[to].push(from);
  }

  const pivots = choosePivots(neighbours, Math.min(count, Math.max(8, Math.floor(mostTerms / count))));
  const reach = largest(pivots.map(({ distances }) => largest(distances)), 1);
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const between = (one, other) => Float64Array.from(neighbours, (_, vertex) => (pivots.at(one % pivots.length).distances[vertex] - pivots.at(other % pivots.length).distances[vertex]) / 2 + random());
  const [x, y] = [between(0, 1), between(2, 3)];

  /** Moves a vertex a share of the way to where it has that distance from another. */
  function pull(vertex, other, distance, share) {
    const [east, south] = [x[vertex] - x[other], y[vertex] - y[other]];
    const factor = share * (distance / (Math.sqrt(east * east + south * south) || 1) - 1);
    x[vertex] += factor * east;
    y[vertex] += factor * south;
  }

  for (let round = 0; round < rounds; round++) {
    const pace = reach ** 2 * (0.02 / reach ** 2) ** (round / (rounds - 1));
    for (const { pivot, distances } of pivots.map((pivot) => [random(), pivot]).sort(([one], [other]) => one - other).map(([, pivot]) => pivot)) {
      const weight = (pace * count) / pivots.length;
      for (let vertex = 0; vertex < count; vertex++) {
        if (vertex !== pivot) pull(vertex, pivot, distances[vertex], Math.min(0.5, weight / distances[vertex] ** 2));
      }
    }
    for (const { from, to } of edges) {
      pull(from, to, 1, Math.min(0.5, pace));
      pull(to, from, 1, Math.min(0.5, pace));
    }
  }
  return straighten(x, y, edges);
}

/** Each pivot is the vertex farthest from those before it. Vertices that it cannot reach count as a little farther than any that it can. */
function choosePivots(neighbours, count) {
  const nearest = new Float64Array(neighbours.length).fill(Infinity);
  return Array.from({ length: count }, () => {
    const pivot = nearest.indexOf(largest(nearest));
    const distances = new Float64Array(neighbours.length).fill(-1);
    const queue = [pivot];
    distances[pivot] = 0;
    for (const vertex of queue) {
      for (const next of neighbours[vertex]) {
        if (distances[next] >= 0) continue;
        distances[next] = distances[vertex] + 1;
        queue.push(next);
      }
    }
    const apart = Math.max(distances[queue.at(-1)], Math.sqrt(neighbours.length)) + 1;
    distances.forEach((distance, vertex) => {
      if (distance < 0) distances[vertex] = apart;
      nearest[vertex] = Math.min(nearest[vertex], distances[vertex]);
    });
    return { pivot, distances };
  });
}

/** Turns a layout so that its edges run along the axes as far as they can, and it is wider than tall. */
function straighten(x, y, edges) {
  const angles = edges.map(({ from, to }) => 4 * Math.atan2(y[to] - y[from], x[to] - x[from]));
  const total = (part) => angles.reduce((sum, angle) => sum + part(angle), 0);
  const turn = Math.atan2(total(Math.sin), total(Math.cos)) / 4;
  const along = x.map((_, vertex) => x[vertex] * Math.cos(turn) + y[vertex] * Math.sin(turn));
  const across = x.map((_, vertex) => y[vertex] * Math.cos(turn) - x[vertex] * Math.sin(turn));
  const extent = (list) => largest(list, -Infinity) + largest(list.map((value) => -value), -Infinity);
  return extent(along) >= extent(across) ? { x: along, y: across } : { x: across, y: along };
}
