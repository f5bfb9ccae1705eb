"""Every key of the scenario file, once. The reader, the reference and the schema follow this."""

from __future__ import annotations

from dataclasses import replace

from line_march.scenario.ceilings import MAX_FAILURES, MAX_OBSTACLES, MAX_ROBOTS
from line_march.scenario.kinds import Choice, Name, Number, OrNone, Vector, Whole
from line_march.scenario.models import MODELS
from line_march.scenario.sections import Default, Key, ListOf, Section

VERSION = 1
POLICIES = ("safe", "paper", "virtual_structure", "fixed_chain")

_REQUIRED, _MODEL = Default.REQUIRED, Default.MODEL
_POSITIVE = Number(1e-6, 1e6)
_TIME = Number(0, 1e9)
# Room for UTM coordinates.
_COORDINATE = Number(-1e7, 1e7)
_VELOCITY = Vector(("x", "y"), Number(-1e4, 1e4))
_LIMIT = OrNone(_POSITIVE)

_MARCH = {
    "velocity": Key(
        _VELOCITY, _REQUIRED, "m/s", "The line's velocity (v_l); it lies along this. Not zero."
    ),
    "spacing": Key(_POSITIVE, _REQUIRED, "m", "From one robot's axle centre to the next (ρ)."),
    "distance": Key(
        _LIMIT,
        None,
        "m",
        "How far the head may advance beyond the foremost start position. "
        "The line then halts in formation.",
    ),
}

_LIMITS = {
    "linear": Key(_LIMIT, _MODEL, "m/s", "Top speed."),
    "angular": Key(_LIMIT, _MODEL, "rad/s", "Top rate of turn."),
    "wheel_speed": Key(_LIMIT, _MODEL, "m/s", "Top speed of each wheel."),
    "wheel_acceleration": Key(_LIMIT, _MODEL, "m/s²", "How fast each wheel changes speed."),
    "command_step": Key(
        _LIMIT, _MODEL, "m/s, rad/s", "The firmware truncates commands to multiples of this."
    ),
}

_GAINS = {
    "alpha": Key(_POSITIVE, _MODEL, "1/s", "Gain on the gap along the march (α)."),
    "beta": Key(_POSITIVE, _MODEL, "1/s", "Gain on the offset across the march (β)."),
    "kappa1": Key(
        Number(1, 1000, above=True),
        _MODEL,
        "",
        "Repulsion begins at this multiple of the safety distance (κ₁).",
    ),
    "kappa2": Key(_POSITIVE, _MODEL, "m²/s", "Strength of the repulsion (κ₂)."),
    "swing_degrees": Key(
        Number(0, 90), 10.0, "degrees", "How far the repulsion swings, to break deadlocks (a)."
    ),
    "swing_rate": Key(Number(0, 1000), 0.3, "rad/s", "How fast it swings (ω)."),
    "look_ahead": Key(_POSITIVE, _MODEL, "m", "From the axle to the point that is steered (d)."),
    "closing_rate": Key(
        _LIMIT,
        None,
        "1/s",
        "How briskly a robot closes on its place under `safe`. `none` derives it from the limits.",
    ),
}

_SENSING = {
    "position_noise": Key(Number(0, 100), _MODEL, "m", "Standard deviation of x and of y."),
    "heading_noise": Key(Number(0, 3), _MODEL, "rad", "Standard deviation of the heading."),
    "delay": Key(Number(0, 10), _MODEL, "s", "The age of a pose when a command is based on it."),
}

_SAFETY_RADIUS = Key(
    _POSITIVE, _MODEL, "m", "The disc around a robot's axle centre that must stay clear (δ)."
)

OWN_GAINS = ("swing_degrees", "swing_rate", "look_ahead")
"""The gains that a robot may give for itself."""

_ROBOT = {
    "name": Key(
        Name(), Default.NUMBERED, "", "Its ROS namespace; `robot1`, `robot2`, … if left out."
    ),
    "pose": Key(
        Vector(("x", "y", "heading"), _COORDINATE),
        _REQUIRED,
        "m, m, rad",
        "Where it starts. A heading that is left out is 0, along x.",
    ),
    "safety_radius": replace(_SAFETY_RADIUS, default=Default.FLEET),
    **{name: replace(_GAINS[name], default=Default.FLEET) for name in OWN_GAINS},
}

_OBSTACLE = {
    "name": Key(
        Name(), Default.NUMBERED, "", "Its name in Gazebo and reports; `obstacle1`, … if left out."
    ),
    "position": Key(Vector(("x", "y"), _COORDINATE), _REQUIRED, "m", "Its centre at the start."),
    "velocity": Key(_VELOCITY, [0.0, 0.0], "m/s", "Its constant velocity."),
    "radius": Key(_POSITIVE, _REQUIRED, "m", "Its safety radius (ν)."),
}

_FAILURE = {
    "robot": Key(Name(), _REQUIRED, "", "The name of the robot that fails."),
    "start": Key(_TIME, _REQUIRED, "s", "When it stops."),
    "end": Key(OrNone(_TIME), None, "s", "When it works again; `none` is never."),
}

SCENARIO = Section(
    {
        "version": Key(Whole(1, VERSION), VERSION, "", "The version of this file format."),
        "model": Key(
            Choice(tuple(MODELS)),
            "burger",
            "",
            "The kind of robot. `point` and `unicycle` are ideal; the others are TurtleBot3s.",
        ),
        "policy": Key(Choice(POLICIES), "safe", "", "The control method."),
        "coordination": Key(
            Choice(("centralized", "decentralized")),
            "centralized",
            "",
            "Whether the ROS nodes get the chain from a coordinator, or agree on it in turns.",
        ),
        "period": Key(Number(1e-6, 60), 0.05, "s", "Time between commands (T)."),
        "duration": Key(Number(0, 1e9, above=True), _REQUIRED, "s", "Length of the run."),
        "seed": Key(Whole(0, 2**63 - 1), 0, "", "Seed of the simulated noise."),
        "march": Key(Section(_MARCH), _REQUIRED, "", "The line that the fleet is to hold."),
        "safety_radius": _SAFETY_RADIUS,
        "limits": Key(Section(_LIMITS), {}, "", "What the drive can do."),
        "gains": Key(
            Section(_GAINS),
            {},
            "",
            "Tuning. `safe` uses `closing_rate` alone; the other policies use the rest.",
        ),
        "sensing": Key(
            Section(_SENSING),
            {},
            "",
            "Errors of the poses. The simulator applies them, and `safe` allows for them.",
        ),
        "robots": Key(
            ListOf(Section(_ROBOT), 1, MAX_ROBOTS),
            _REQUIRED,
            "",
            "The fleet. A robot's label is its place in this list, from 1.",
        ),
        "obstacles": Key(
            ListOf(Section(_OBSTACLE), 0, MAX_OBSTACLES), [], "", "Discs that the fleet avoids."
        ),
        "failures": Key(
            ListOf(Section(_FAILURE), 0, MAX_FAILURES),
            [],
            "",
            "When robots fail. A failed robot stands, and is an obstacle to the others.",
        ),
    }
)
