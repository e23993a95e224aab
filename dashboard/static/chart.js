// Draws each .chart from its data-curves: [{label, points, costAt, until, isCurrent}].
// A point is [seconds, violations, ...], with the cost to draw at index costAt.
// A curve of the current cost is left out if no point has one, as in the runs of earlier releases.

const HEIGHT = 340;
const MORE_COLOURS = ["#d1701f", "#7d62d9", "#cf4b8b", "#3f86d6", "#8a9420", "#a56b4f", "#7d8b92"];

const drawn = new WeakMap();

const colour = (name) => getComputedStyle(document.body).getPropertyValue(name);
const count = (value) => (value == null ? "–" : value.toLocaleString("en"));

function elapsed(seconds, longest) {
  const [unit, size] = longest > 7200 ? ["h", 3600] : longest > 180 ? ["min", 60] : ["s", 1];
  return `${+(seconds / size).toFixed(2)} ${unit}`;
}

// The first draft and timetables with violations give way to later points, which they would dwarf.
function asColumns({ points, costAt, until }) {
  const fewest = points.at(-1)[1];
  const comparable = fewest ? points : points.filter(([, violations]) => violations === 0);
  const kept = comparable.length > 2 ? comparable.filter(([seconds]) => seconds > 0) : comparable;
  const all = until > kept.at(-1)[0] ? [...kept, kept.at(-1).with(0, until)] : kept;
  return [all.map((point) => point[0]), all.map((point) => point[costAt] ?? null)];
}

function options(box, curves) {
  const axis = {
    stroke: () => colour("--muted"),
    grid: { stroke: () => colour("--line"), width: 1 },
    ticks: { show: false },
  };
  const longest = (chart) => chart.scales.x.max;
  return {
    width: box.clientWidth,
    height: HEIGHT,
    scales: { x: { time: false, range: (_, __, last) => [0, Math.max(last, 1)] } },
    cursor: { drag: { x: false }, y: false },
    axes: [
      { ...axis, space: 70, values: (chart, ticks) => ticks.map((at) => elapsed(at, longest(chart))) },
      {
        ...axis,
        size: (_, labels) => 24 + 7 * Math.max(2, ...(labels ?? []).map((label) => label.length)),
        values: (_, ticks) => ticks.map(count),
      },
    ],
    series: [
      { label: "Search time", value: (chart, at) => elapsed(at ?? chart.data[0].at(-1), longest(chart)) },
      ...curves.map(({ label, isCurrent }, index) => ({
        label,
        stroke: () => (index ? MORE_COLOURS[(index - 1) % MORE_COLOURS.length] : colour("--accent")),
        width: isCurrent ? 1.25 : 2,
        spanGaps: true,
        paths: isCurrent ? uPlot.paths.linear() : uPlot.paths.stepped({ align: 1 }),
        points: { show: (chart) => chart.data[0].length === 1 },
        value: (chart, value, series, at) =>
          count(at == null ? chart.data[series].findLast((cost) => cost != null) : value),
      })),
    ],
  };
}

const hasCosts = ({ points, costAt, isCurrent }) =>
  !isCurrent || points.some((point) => point[costAt] != null);

function draw(box) {
  const curves = JSON.parse(box.dataset.curves).filter(hasCosts);
  const data = uPlot.join(curves.map(asColumns));
  const labels = curves.map(({ label }) => label).join();
  const before = drawn.get(box);
  if (before?.labels === labels) {
    before.plot.setSize({ width: box.clientWidth, height: HEIGHT });
    before.plot.setData(data);
  } else {
    before?.plot.destroy();
    drawn.set(box, { labels, plot: new uPlot(options(box, curves), data, box) });
  }
}

const drawAll = () => document.querySelectorAll(".chart").forEach(draw);

drawAll();
document.addEventListener("refreshed", drawAll);
window.addEventListener("resize", drawAll);
// A chart in a closed <details> has no width. The event does not bubble, so it is captured.
document.addEventListener("toggle", drawAll, true);
