// What a run's events add up to: its visits, and the way that it took through its graph.
import {asLine} from "./format.js";

const OPEN = ["running", "waiting"];
const CLEAN_UP = /(?<=^|\/)@(finally|undo)(?:\[\d+\])?\/(?=[^/]*$)/;

export class Progress {
  /** Every visit in order of starting, with those that a resume has taken back, which are `superseded`. */
  visits = [];
  top = [];
  /** Of those, the maps. An item is a visit too, of the type `item`. */
  maps = [];
  /** The visits that still count. */
  byPath = new Map();
  /** The periods `[from, to]` in which the run stood still until it was resumed or woken. */
  pauses = [];
  /** How often it has been resumed. A wake does not count, as it reads no file. */
  resumes = 0;
  inputs = {};
  seq = 0;
  first = null;
  last = null;
  /** Rises with each change but for a visit's content. */
  version = 0;

  apply(event) {
    const at = Date.parse(event.timestamp);
    const visit = this.byPath.get(event.path);
    this.seq = event.seq;
    this.first ??= at;
    switch (event.kind) {
      case "workflow.resumed":
        this.last = event.stopped_at ? Date.parse(event.stopped_at) : this.last;
        this.pauses.push([this.last, at]);
        for (const path of event.forgotten ?? []) this.#supersede(this.byPath.get(path), at);
        this.inputs = event.inputs ?? this.inputs;
        if (!event.wake) this.resumes++;
        break;
      case "workflow.started":
        this.inputs = event.inputs;
        break;
      case "step.started":
      case "item.started":
        this.#start(event, at, visit);
        break;
      case "step.retrying":
        visit?.retries.push({at, wait: event.wait_ms ?? 0, due: Date.parse(event.until) || at, error: event.error});
        break;
      case "input.required":
      case "input.received":
        if (visit) visit.status = event.kind === "input.required" ? "waiting" : "running";
        break;
      case "step.waiting":
      case "signal.received":
        if (visit) visit.status = event.kind === "step.waiting" ? "waiting" : "running";
        break;
      case "step.completed":
      case "step.failed":
      case "item.completed":
      case "item.failed":
        if (visit) this.#end(event, at, visit);
        break;
      case "workflow.completed":
      case "workflow.failed":
        break;
      default:
        return;
    }
    this.last = Math.max(this.last, at);
    this.version++;
  }

  #start(event, at, again) {
    if (again) {
      const failure = again.status === "failed" ? again.error : again.earlierFailure;
      Object.assign(again, {status: "running", end: null, error: null, next: null, since: event.seq, earlierFailure: failure});
      return;
    }
    const isItem = event.kind === "item.started";
    const {parent, attempt, round} = this.#place(event.path, isItem);
    const visit = {
      seq: event.seq,
      since: event.seq,
      path: event.path,
      name: event.step_name,
      type: isItem ? "item" : event.type,
      parent,
      cleanUp: CLEAN_UP.exec(event.path)?.[1] ?? null,
      kept: Boolean(event.kept),
      index: event.index,
      total: event.total,
      item: isItem ? asLine(event.item ?? null) : undefined,
      depth: parent ? parent.depth + 1 : 0,
      round: round === undefined ? null : Number(round) + 1,
      attempt: Number(attempt ?? 1),
      lap: Number(/#(\d+)$/.exec(event.path)?.[1] ?? 1),
      called: parent ? parent.called || parent.type === "call_workflow" : false,
      status: "running",
      // What a rerun has left open began in the earlier run.
      start: event.kept ? at : Math.max(at, this.first),
      end: null,
      retries: [],
      children: [],
      superseded: false,
    };
    this.visits.push(visit);
    (parent?.children ?? this.top).push(visit);
    this.byPath.set(visit.path, visit);
    if (visit.type === "map") this.maps.push(visit);
  }

  /**
   * A path such as each[2]/call@3/test#2 ends in its enclosing visit, that one's attempt and round, and its own name. A
   * clean-up visit has @finally/ or @undo[N]/ before its name. An item's path is its map's, with an attempt and an index.
   */
  #place(path, isItem) {
    const plain = path.replace(CLEAN_UP, "");
    const scope = isItem ? path : plain.slice(0, Math.max(0, plain.lastIndexOf("/")));
    const direct = !isItem && this.byPath.get(scope);
    if (direct) return {parent: direct};
    const [, outer, attempt, round] = /^(.*?)(?:@(\d+))?(?:\[(\d+)\])?$/s.exec(scope);
    return {parent: this.byPath.get(outer) ?? null, attempt, round: isItem ? undefined : round};
  }

  #end(event, at, visit) {
    Object.assign(visit, {
      status: event.kind.endsWith(".completed") ? "completed" : event.status === "cancelled" ? "cancelled" : "failed",
      end: at,
      exitCode: event.exit_code,
      error: event.error,
      errorCode: event.error_code,
      next: event.next,
      transition: event.transition,
      verdict: event.verdict,
      branch: event.branch,
      provider: event.provider,
      model: event.model,
      tokens: event.tokens_used,
      cost: event.cost_usd,
    });
  }

  #supersede(visit, at) {
    if (!visit || visit.superseded) return;
    visit.superseded = true;
    if (visit.end === null) Object.assign(visit, {status: "interrupted", end: Math.max(visit.start, this.last), goneBy: at});
    this.byPath.delete(visit.path);
    visit.children.forEach((child) => this.#supersede(child, at));
  }

  /** The visit most worth a look: the latest that is under way, else the one that decided a failure, else the last. */
  focus(runStatus) {
    const latest = (holds) => this.visits.findLast((visit) => !visit.superseded && holds(visit));
    return latest((visit) => visit.end === null) ?? (runStatus === "failed" && this.#culprit() || latest(() => true));
  }

  /** A failure that the run went on from is not the one that ended it. */
  #culprit() {
    const top = this.top.filter((visit) => !visit.superseded);
    const last = top.findLast((visit) => !visit.cleanUp);
    const failed = last?.status === "failed" ? last : top.find((visit) => visit.cleanUp && visit.status === "failed");
    return failed ? causeWithin(failed) : last;
  }

  /**
   * The latest visit and the number of visits of each of the run's own states, and the routes taken. A sub-workflow's
   * states are not its own.
   */
  trail() {
    const states = new Map();
    const routes = new Map();
    for (const visit of this.visits) {
      if (visit.superseded || visit.called || visit.type === "item") continue;
      const {times = 0, failures = 0} = states.get(visit.name) ?? {};
      const failed = visit.status === "failed";
      states.set(visit.name, {visit, times: times + 1, failures: failures + failed});
      const route = visit.next && {from: visit.name, to: visit.next, transition: visit.transition, verdict: visit.verdict, failed};
      if (route) routes.set(JSON.stringify(route), route);
    }
    return {states, routes: [...routes.values()], last: this.top.findLast((visit) => !visit.superseded && !visit.cleanUp)};
  }
}

/** The innermost visit that has failed this one; the visit itself if none has. */
export function causeWithin(visit) {
  const inside = visit.children.filter((child) => !child.superseded && !child.cleanUp);
  const atOnce = visit.type === "map" || visit.type === "parallel";
  // Items start in any order, and the map's error names the failed one that is first in the list.
  const failed = inside.filter((child) => child.status === "failed" && child.attempt === inside.at(-1).attempt);
  const cause = atOnce ? failed.sort((a, b) => (a.index ?? 0) - (b.index ?? 0))[0] : inside.at(-1);
  return cause?.status === "failed" ? causeWithin(cause) : visit;
}

/** The retry whose delay has not run out, or had not when the visit ended. */
export function pendingRetry(visit) {
  const last = visit.retries.at(-1);
  return last?.due > (visit.end ?? Date.now()) ? last : undefined;
}

export const attemptsOf = (visit) => visit.retries.length + (pendingRetry(visit) ? 0 : 1);

/** A visit that never ended is as its run is: nothing is stored when a process dies, or a waiting run is cancelled. */
export function statusOf(visit, runStatus) {
  if (!OPEN.includes(visit.status)) return visit.status;
  if (runStatus === "running") return pendingRetry(visit) ? "waiting" : visit.status;
  return runStatus === "completed" ? visit.status : runStatus;
}

/** Whether time still passes for it. */
export const isLive = (status) => OPEN.includes(status) || status === "queued";
