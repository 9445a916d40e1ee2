/** Fills the row of headline figures. Everything goes in as text, never as markup. */
function showFigures(list, { solve, graph, simulate }) {
  const count = (number) => number.toLocaleString("en");
  const figures = [
    ["Agents", count(solve.agents), `makespan ${count(solve.makespan)} steps`],
    ["Sum of costs", count(solve.cost), `${solve.status}, lower bound ${count(solve.lowerBound)}`],
    graph && ["Pairs", count(graph.pairs), `of ${count(graph.groups)} groups, ${graph.model} ${graph.kind.toUpperCase()}`],
    simulate && ["Time won back", `${(100 * simulate.improvement).toFixed(1)}%`, `of that lost to delays, over ${count(simulate.seeds)} runs`],
    simulate && ["Mean arrival", simulate.btpg.toFixed(1), `${simulate.tpg.toFixed(1)} in the planned order, ${simulate.ideal.toFixed(1)} ideal`],
  ];
  for (const texts of figures.filter(Boolean)) {
    const parts = texts.map((textContent, part) => Object.assign(document.createElement(part ? "dd" : "dt"), { textContent }));
    list.appendChild(document.createElement("div")).append(...parts);
  }
}
