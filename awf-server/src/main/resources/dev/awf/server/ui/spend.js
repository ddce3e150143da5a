// What this project's model calls have cost: against today's budget, and by day, workflow and model.
import {get} from "./api.js";
import {Chart} from "./chart.js";
import {h} from "./dom.js";
import {count, dollars, plural, sentence} from "./format.js";
import {useLoaded} from "./loading.js";
import {Time, awaiting, empty, notice, useTitle} from "./parts.js";
import {link, setQuery} from "./router.js";

const DAY_MS = 86_400_000;
const PERIODS = [7, 30, 90, 365];
const GROUPS = ["workflow", "model"];
/** So many have a colour of their own in a chart. */
const COLOURED = 5;
const POLL_MS = 5000;
const COMPACT = new Intl.NumberFormat("en", {notation: "compact", maximumSignificantDigits: 3});

const costOf = (row) => row.cost_usd;
const tokensOf = (row) => row.tokens_input + row.tokens_output;
const nameOf = (row, key) => row[key] || `(no ${key})`;
const dearestFirst = (a, b) => costOf(b) - costOf(a) || tokensOf(b) - tokensOf(a);

/** The ledger's days are those of UTC. */
async function load(length, by, signal) {
  const days = Array.from({length}, (_, index) => new Date(Date.now() - (length - 1 - index) * DAY_MS).toISOString().slice(0, 10));
  const report = (keys) => get("usage", {since: `${days[0]}T00:00:00Z`, by: keys}, signal);
  const [budget, cells, day, workflow, model] = await Promise.all([get("usage/budget", {}, signal), ...[`day,${by}`, "day", ...GROUPS].map(report)]);
  const rows = {day: day.rows.toReversed(), workflow: workflow.rows.sort(dearestFirst), model: model.rows.sort(dearestFirst)};
  return {days, budget, cells: cells.rows, rows, total: day.total};
}

export function Spend({query}) {
  useTitle("Spend");
  const length = PERIODS.find((each) => `${each}` === query.days) ?? 30;
  const by = GROUPS.find((each) => each === query.by) ?? GROUPS[0];
  const spend = useLoaded((signal) => load(length, by, signal), [length, by], POLL_MS);
  const choice = (label, key, value, options, show) =>
    h("select", {"aria-label": label, value, onChange: (event) => setQuery({[key]: event.target.value})},
      options.map((option) => h("option", {value: option}, show(option))));

  return h(".page.spend",
    h("header.heading", h("h1", "Spend"), h(".filters",
      choice("Period", "days", length, PERIODS, (days) => `Last ${days} days`),
      choice("Colour by", "by", by, GROUPS, (key) => `Charts by ${key}`))),
    spend.data ? [today(spend.data.budget), period(spend.data, by)] : awaiting(spend));
}

function today({spent, max_cost_usd_per_day: maxCost, max_tokens_per_day: maxTokens, resets_at: reset, timezone}) {
  const gauges = [["Cost", costOf(spent), maxCost, dollars], ["Tokens", tokensOf(spent), maxTokens, count]]
    .map(([label, used, limit, show]) => ({label, used, show, limit: limit == null ? null : Number(JSON.stringify(limit))}));
  const isSpent = ({used, limit}) => limit !== null && used >= limit;
  return h("section.card.budget", {"aria-label": "Today"},
    h("header", h("h2", "Today"), h("span.hint", `The day ends at midnight in ${timezone}, `, h(Time, {at: reset}))),
    h(".body",
      h(".gauges", gauges.map((gauge) => h("div", {class: isSpent(gauge) ? "failed" : "running"},
        h("p", h("b", gauge.show(gauge.used)), gauge.label === "Tokens" && " tokens", gauge.limit === null ? " with no daily budget" : ` of ${gauge.show(gauge.limit)}`),
        gauge.limit !== null && h("progress", {"aria-label": `${gauge.label} today`, max: gauge.limit || 1, value: isSpent(gauge) ? gauge.limit || 1 : gauge.used})))),
      gauges.some(isSpent) && notice("failed", h("p", "The daily budget is spent. Model calls are refused until the day ends."))));
}

function period(data, by) {
  const {total, budget, rows} = data;
  if (total.calls === 0) return h(".card", empty("agent", "No model calls in these days", "The cost and tokens of this project's agents appear here."));
  const chart = (label, measure, limit, show, tick) =>
    h("section.card", h("header", h("h2", label), h("span.hint", "UTC")),
      h(Chart, {label, days: data.days, series: seriesOf(data, by, measure), limit: typeof limit === "number" ? limit : null, show, tick}));
  return [
    h("dl.totals", [["Cost", dollars(costOf(total))], ["Tokens in", count(total.tokens_input)], ["Tokens out", count(total.tokens_output)], ["Calls", count(total.calls)]]
      .map(([label, value]) => h(".card", h("dt", label), h("dd", value)))),
    total.unpriced_calls > 0 && notice("waiting", h("p", `The cost leaves out ${plural(total.unpriced_calls, "call")} with no price. Later calls count if their model is under `,
      h("b", "prices"), " in the configuration.")),
    h(".halves",
      chart("Cost by day", costOf, budget.max_cost_usd_per_day, dollars, (value) => `$${COMPACT.format(value)}`),
      chart("Tokens by day", tokensOf, budget.max_tokens_per_day, count, (value) => COMPACT.format(value))),
    h(".halves",
      h(".stack", table("workflow", rows.workflow, (row) => h("a", {href: link(["runs"], {workflow: row.workflow})}, nameOf(row, "workflow"))),
        table("model", rows.model, (row) => nameOf(row, "model"))),
      table("day", rows.day, (row) => row.day)),
  ];
}

function seriesOf({days, cells, rows}, by, measure) {
  const names = rows[by].slice(0, COLOURED).map((row) => nameOf(row, by));
  const series = [...names, ...(rows[by].length > COLOURED ? ["All others"] : [])]
    .map((name, index) => ({name, colour: `series-${index}`, values: days.map(() => 0)}));
  for (const cell of cells.filter((each) => days.includes(each.day))) {
    (series[names.indexOf(nameOf(cell, by))] ?? series.at(-1)).values[days.indexOf(cell.day)] += measure(cell);
  }
  return series;
}

const table = (key, rows, name) =>
  h("section.card.sums", {"aria-label": `By ${key}`, tabindex: 0}, h("table",
    h("thead", h("tr", [sentence(key), "Calls", "Tokens", "Cost"].map((title) => h("th", {scope: "col"}, title)))),
    h("tbody", rows.map((row) => h("tr", {key: row[key]},
      h("th", {scope: "row"}, name(row)), h("td", count(row.calls)), h("td", count(tokensOf(row))),
      h("td", row.unpriced_calls === row.calls ? "no price" : dollars(costOf(row))))))));
