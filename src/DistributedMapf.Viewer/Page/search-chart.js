/** Charts the cost of the best plan and the lower bound over the time of the search. */
function showSearch(history) {
  // The bound is 0 until the search has one, which would flatten all that follows.
  const series = ["bound", "cost"].map((name) => [name, history.filter((milestone) => milestone[name] > 0)]);
  const values = series.flatMap(([name, milestones]) => milestones.map((milestone) => milestone[name]));
  if (!values.length) return;
  const [width, height, top, foot] = [264, 100, 8, 18];
  const [low, high, end] = [-largest(values.map((value) => -value), -Infinity), largest(values), history.at(-1).seconds];
  const left = 10 + 6.2 * Math.max(number(low).length, number(high).length);
  const leftOf = (seconds) => left + (width - left - 4) * (end ? Math.min(1, seconds / end) : 1);
  const topOf = (value) => top + (height - top - foot - 4) * (high > low ? (high - value) / (high - low) : 0.5);

  function shape(tag, attributes, ...children) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
  }

  const label = (text, x, y, anchor) => shape("text", { x, y, "text-anchor": anchor }, text);
  const stairs = ([name, milestones]) => shape("path", {
    class: name,
    "stroke-linecap": "round",
    d: milestones.map((milestone, index) => (index ? `H${leftOf(milestone.seconds)}V` : `M${leftOf(milestone.seconds)} `) + topOf(milestone[name])).join(""),
  });
  const chart = shape("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "Cost and lower bound over time" },
    shape("path", { d: `M${left} 0V${height - foot}H${width}` }),
    ...[...new Set([low, high])].map((value) => label(number(value), left - 5, topOf(value) + 4, "end")),
    label("0", left, height - 4, "middle"), label(`${end.toPrecision(end < 100 ? 2 : 6) / 1} s`, width, height - 4, "end"),
    ...series.map(stairs));

  const [cost, bound] = ["cost", "bound"].map((className) => make("span", { className }));
  function readOut(milestone) {
    cost.textContent = milestone?.cost == null ? "no plan" : `cost ${number(milestone.cost)}`;
    bound.textContent = `bound ${number(milestone?.bound ?? 0)}`;
  }

  chart.onpointermove = ({ clientX }) => {
    const box = chart.getBoundingClientRect();
    readOut(history.findLast(({ seconds }) => leftOf(seconds) <= ((clientX - box.left) * width) / box.width));
  };
  chart.onpointerleave = () => readOut(history.at(-1));
  readOut(history.at(-1));
  page.search.append(make("h2", {}, "Search", make("span", { className: "faint" }, cost, " · ", bound)), chart);
  page.search.hidden = false;
}
