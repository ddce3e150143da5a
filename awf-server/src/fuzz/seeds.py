"""The schemathesis hooks of `api`. They aim most requests at a run, workflow or key that exists, and log every status."""
import collections
import functools
import hashlib
import hmac
import itertools
import json
import os
import time
import uuid

import requests
import schemathesis

SERVER = os.environ["SERVER"]
RUN = "/api/executions/{id}"
WORKFLOWS = ["greets", "fails", "asks", "broken"]
turns = collections.defaultdict(itertools.count)


def call(method: str, path: str, body: object = None) -> dict:
    reply = requests.request(method, f"{SERVER}/api/{path}", json=body, headers={"X-API-Key": os.environ["ADMIN_KEY"]}, timeout=60)
    reply.raise_for_status()
    return reply.json()["body"]


def settled(run: str) -> str:
    for _ in range(3000):
        if call("GET", f"executions/{run}")["status"] not in ("queued", "running"):
            return run
        time.sleep(0.02)
    raise TimeoutError(f"run {run} neither ends nor waits")


def new_run(workflow: str) -> str:
    return settled(call("POST", f"workflows/{workflow}/run", {})["execution_id"])


ended_run = functools.cache(new_run)


def run_for(route: str, turn: int) -> str:
    """A request that changes its run gets a new one."""
    if route in (f"DELETE {RUN}", f"POST {RUN}/respond", f"POST {RUN}/signals/{{name}}"):
        return new_run("asks")
    if route == f"POST {RUN}/resume":
        return new_run("fails")
    return ended_run("edits" if turn % 2 and route.startswith("GET") else "fails")


def names_for(route: str, turn: int) -> dict[str, str]:
    if RUN in route:
        return {"id": run_for(route, turn)}
    if "/api/workflows/" in route:
        return {"scope": "local", "name": WORKFLOWS[turn % len(WORKFLOWS)]}
    if route == "DELETE /api/auth/keys/{name}":
        name = uuid.uuid4().hex
        call("POST", "auth/keys", {"name": name, "roles": ["viewer"]})
        return {"name": name}
    return {
        "GET /api/skills/{name}": {"name": "review"},
        "POST /api/hooks/{name}": {"name": "pushes"},
        "GET /docs/{file}": {"file": "start.js"},
        "GET /ui/{file}": {"file": "app.js"},
    }.get(route, {})


def complete(case: schemathesis.Case, route: str) -> None:
    """Gives a request what no generator would guess."""
    if route == "POST /api/hooks/{name}" and case.media_type == "application/json" and isinstance(case.body, dict):
        digest = hmac.new(os.environ["HOOK_SECRET"].encode(), json.dumps(case.body).encode(), hashlib.sha256).hexdigest()
        case.headers["X-Hub-Signature-256"] = f"sha256={digest}"
    elif route == f"GET {RUN}/output":
        case.query["path"] = "work"
    elif route == f"POST {RUN}/respond" and isinstance(case.body, dict):
        case.body = {name: value for name, value in case.body.items() if name != "prompt_id"} | {"verdict": "approve"}
    elif route == "POST /api/auth/keys" and isinstance(case.body, dict):
        case.body = case.body | {"name": uuid.uuid4().hex, "roles": ["viewer"]}


def route_of(case: schemathesis.Case) -> str:
    return f"{case.method.upper()} {case.operation.path}"


@schemathesis.hook
def before_call(context: schemathesis.HookContext, case: schemathesis.Case, **_: object) -> None:
    route = route_of(case)
    turn = next(turns[route])
    # One request in five keeps its generated names, unless it would follow a run that waits: that stream never ends.
    if turn % 5 != 4 or (route == f"GET {RUN}/events" and is_open(case.path_parameters.get("id"))):
        case.path_parameters.update({name: value for name, value in names_for(route, turn).items() if name in case.path_parameters})
    if turn % 2:
        complete(case, route)


def is_open(run: object) -> bool:
    try:
        return not call("GET", f"executions/{run}").get("completed_at")
    except (requests.RequestException, KeyError):
        return False


@schemathesis.hook
def after_call(context: schemathesis.HookContext, case: schemathesis.Case, response: schemathesis.Response) -> None:
    with open(os.environ["STATUSES"], "a") as log:
        print(route_of(case), response.status_code, file=log)
