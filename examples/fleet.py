#!/usr/bin/env python3
"""Plans a fleet on a silo, and then drives it: each thread stands for one robot.

usage: fleet.py URL MAP SCENARIO [AGENTS]
environment: DMAPF_TOKEN, if the silo has one; SSL_CERT_FILE, for HTTPS under your own authority
"""
import http.client
import json
import os
import queue
import random
import sys
import threading
import time
import urllib.error
import urllib.request
import uuid
from pathlib import Path

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def call(url, body=None, patience=60):
    """Any call may be repeated: reports do no harm, and the key makes two submissions one."""
    headers = {"Content-Type": "application/json", "Idempotency-Key": str(uuid.uuid4())}
    if token := os.environ.get("DMAPF_TOKEN"):
        headers["Authorization"] = f"Bearer {token}"
    request = urllib.request.Request(url, None if body is None else json.dumps(body).encode(), headers)
    deadline = time.monotonic() + patience
    while True:
        try:
            with DIRECT.open(request, timeout=60) as response:
                return json.load(response)
        except urllib.error.HTTPError as error:
            if error.code not in (429, 503) or time.monotonic() > deadline:
                sys.exit(f"{error.code}: {json.load(error)['detail']}")
        except (OSError, http.client.HTTPException) as error:
            if time.monotonic() > deadline:
                sys.exit(f"cannot reach {url}: {error}")
        time.sleep(1)


def compute(silo, job):
    url = f"{silo}/v1/jobs/{call(f'{silo}/v1/jobs', job, patience=5)['id']}"
    while call(f"{url}?wait=30")["finished"] is None:
        pass
    return call(f"{url}/result")


def move_to(place):
    """Your robot's drive goes here. It returns once the robot has fully arrived."""
    time.sleep(random.uniform(0.005, 0.03))


def drive(robot):
    route, at, epoch = call(f"{robot}/route")["route"], 0, 0
    while True:
        answer = call(f"{robot}/progress", {"reached": at, "epoch": epoch, "wait": 30})
        if answer["reached"] > at:
            sys.exit(f"{robot} stands at index {at}, but is taken to be at {answer['reached']}; it stops")
        if answer["reached"] == answer["goal"] or answer["hold"] == "cancelled":
            return
        epoch = answer.get("epoch", 0)
        if answer["cleared"] > at:
            at += 1
            move_to(route[at])


def drive_all(robots):
    """Ends when all have arrived, or one fails. The threads are daemons, so that they end with the program."""
    outcomes = queue.SimpleQueue()

    def run(robot):
        try:
            drive(robot)
            outcomes.put(None)
        except BaseException as failure:
            outcomes.put(failure)

    for robot in robots:
        threading.Thread(target=run, args=(robot,), daemon=True).start()
    for _ in robots:
        if failure := outcomes.get():
            raise failure


def main(silo, map_file, scenario_file, count=None):
    solved = compute(silo, {
        "kind": "solve",
        "map": Path(map_file).read_text(),
        "scenario": Path(scenario_file).read_text(),
        "count": count and int(count),
        "rules": {"rotations": "forbid"},
        "options": {"timeLimitSeconds": 10},
    })
    if solved["plan"] is None:
        sys.exit(f"no plan: {solved['reason']}")
    built = compute(silo, {"kind": "graph", "plan": solved["plan"], "options": {"model": "strict"}})
    print(f"{solved['status']} plan of cost {solved['cost']}, with {built['pairs']} pairs")

    execution = f"{silo}/v1/executions/{call(f'{silo}/v1/executions', built['graph'])['id']}"
    print(f"driving {execution}", flush=True)
    robots = [f"{execution}/agents/{index}" for index in range(len(built["graph"]["agents"]))]
    drive_all(robots)
    status = call(execution)
    print(f"{status['state']}: {status['arrived']} of {status['agentCount']} robots arrived")


if __name__ == "__main__":
    if len(sys.argv) not in (4, 5):
        sys.exit(__doc__)
    try:
        main(sys.argv[1].rstrip("/"), *sys.argv[2:])
    except KeyboardInterrupt:
        print("interrupted; a job or an execution stays on the silo until you cancel it", file=sys.stderr)
        sys.exit(130)
