/**
 * Whom a waiting agent waits for, read off the playback: the agents that have yet to clear the place that it wants and
 * that pass there before it does, the earliest first. It wants its next place or, on a standby node, its endpoint.
 * A disc can also wait for one that only crosses its way. Returns null if the agent does not wait to drive on.
 */
function waitOf(playback, agent) {
  const { scene, time, arrivals } = playback;
  const { fleet, deliveries } = scene;
  const visit = playback.visits[agent];
  if (playback.states[agent] !== State.waiting || visit === fleet.lastVisit(agent)) return null;
  let wanted = visit + 1;
  while (wanted < fleet.lastVisit(agent) && fleet.points[wanted] === fleet.points[visit]) wanted++;
  const handling = deliveries?.poseOf(agent, time).action && deliveries.nextHandling(agent, time);
  if (handling) wanted = scene.visitAt(agent, handling.start);

  const point = fleet.points[wanted];
  const earlier = [...fleet.visitsTo(point)]
    .filter((other) => arrivals[other] < arrivals[wanted] && other !== fleet.lastVisit(fleet.agentOf(other)) && playback.departureOf(other) > time)
    .sort((one, other) => arrivals[one] - arrivals[other]);
  const agents = new Set(earlier.map((other) => fleet.agentOf(other)));
  agents.delete(agent);
  return { point, agents: agents.size || !fleet.areDiscs ? [...agents] : discsInTheWay(playback, agent, wanted) };
}

/** The discs that an agent would hit if it made its next move now, and did its waiting at the end of it. */
function discsInTheWay(playback, agent, wanted) {
  const { fleet } = playback.scene;
  const [leaves, arrives] = [playback.departureOf(wanted - 1), playback.arrivals[wanted]];
  const samples = clamp(Math.ceil((2 * (arrives - playback.time)) / fleet.radius), 24, 100);
  const both = { x: [0, 0], y: [0, 0] };
  const hit = new Set();
  for (let sample = 0; sample <= samples; sample++) {
    const elapsed = (sample / samples) * (arrives - playback.time);
    const time = playback.time + elapsed;
    playback.locate(agent, Math.min(leaves + elapsed, arrives), both, 0);
    for (let other = 0; other < fleet.size; other++) {
      if (other === agent || (fleet.vanishes && time > playback.arrivalOf(other))) continue;
      playback.locate(other, time, both, 1);
      if (Math.hypot(both.x[0] - both.x[1], both.y[0] - both.y[1]) < 2 * fleet.radius - 1e-5) hit.add(other);
    }
  }
  return [...hit];
}

/** The wait of an agent, then that of the first agent that it waits for, and so on to one that does not wait. */
function chainOfWaits(playback, agent) {
  const [chain, longest] = [[], 12];
  for (let wait; agent !== undefined && chain.length < longest && !chain.some((link) => link.agent === agent) && (wait = waitOf(playback, agent)); agent = wait.agents[0]) {
    chain.push({ agent, ...wait });
  }
  return chain;
}
