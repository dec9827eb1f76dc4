"""The benchmark's workloads and the facility problems have their known optima."""

from dataclasses import replace

from optima import check, run, tap

from bench.catalog import WORKLOADS, Workload, read

FACILITY = {
    "cap41": 1040444.375,
    "cap64": 1045650.25,
    "cap71": 932615.75,
    "cap94": 946051.325,
    "cap124": 946051.325,
}

FURTHER = [
    Workload("hub", "hub.sql", "n=20000", read("triangle.lpcq"), 3),
    Workload("total", "grid.sql", "n=100", read("total.lpcq"), 10_000),
    replace(
        WORKLOADS["path-email"],
        name="walks",
        program=read("walks.lpcq"),
        optimum=22255862903106,
    ),
]


def single(connection, workload):
    check(
        connection, workload.name, workload.program, workload.params, workload.optimum
    )


def facility(connection, workload):
    for problem, optimum in FACILITY.items():
        check(connection, problem, workload.program, {"problem": problem}, optimum)


for each in [*WORKLOADS.values(), *FURTHER]:
    run(single, each)
run(facility, Workload("facility", "facility.sql", "", read("facility.lpcq")))
tap.finish()
