"""The labelled leads that `beats.train.ts` hands over."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import NotRequired, TypedDict

import numpy as np
from numpy.typing import NDArray
from scipy.signal import resample_poly

type Floats = NDArray[np.floating]
type Span = tuple[float, float]

RATE_HZ = 125
# Leads are kept at twice the network's rate, so that a straight line between samples will do for stretching them.
STORED_HZ = 2 * RATE_HZ
UNKNOWN = float("nan")


class Mark(TypedDict):
    """A WFDB annotation."""

    time: float
    symbol: str
    beat: bool
    note: NotRequired[str]


@dataclass
class Lead:
    """One ECG lead and what is known of it. Times are in seconds, and a label is 0, 1 or UNKNOWN."""

    samples: Floats
    beats: Floats = field(default_factory=lambda: np.zeros(0))
    ventricular: Floats = field(default_factory=lambda: np.zeros(0))
    # Where nobody has said whether there are beats.
    unmarked: list[Span] = field(default_factory=list)
    # From each time on, whether the atria fibrillate.
    rhythms: list[tuple[float, float]] = field(default_factory=lambda: [(0.0, UNKNOWN)])
    # The same heart, seen at the same time from other electrodes. A simulated lead has none, not even itself.
    siblings: list["Lead"] = field(default_factory=list, repr=False)
    marks: list[Mark] = field(default_factory=list)
    diagnosis: str = ""

    @property
    def seconds(self) -> float:
        return len(self.samples) / STORED_HZ


def label_mitdb(lead: Lead) -> None:
    beats = [mark for mark in lead.marks if mark["beat"]]
    lead.beats = np.array([mark["time"] for mark in beats])
    kinds = {"V": 1.0, "E": 1.0} | dict.fromkeys("F/fQa", UNKNOWN)
    lead.ventricular = np.array([kinds.get(mark["symbol"], 0.0) for mark in beats])
    rhythms = {"(AFIB": 1.0, "(AFL": UNKNOWN}
    lead.rhythms += [
        (mark["time"], rhythms.get(mark.get("note", ""), 0.0)) for mark in lead.marks if mark["symbol"] == "+"
    ]


def label_ludb(lead: Lead) -> None:
    lead.beats = np.array([mark["time"] for mark in lead.marks if mark["beat"]])
    may_be_ventricular = "Ventricular extrasystole" in lead.diagnosis or "ventricular pacing" in lead.diagnosis
    lead.ventricular = np.full(len(lead.beats), UNKNOWN if may_be_ventricular else 0.0)
    lead.unmarked = [(0, lead.beats[0] - 0.25), (lead.beats[-1] + 0.4, lead.seconds)]
    lead.rhythms = [(0, UNKNOWN if "flutter" in lead.diagnosis else float("fibrillation" in lead.diagnosis))]


def read_leads(folder: Path) -> dict[str, list[Lead]]:
    """The leads of each set. Those of the two challenges have no marked beats."""
    samples = np.fromfile(folder / "samples.f32", dtype=np.float32)
    sets: dict[str, list[Lead]] = {}
    records: dict[tuple[str, str], list[Lead]] = {}
    for entry in json.loads((folder / "leads.json").read_text()):
        own, samples = samples[: entry["length"]], samples[entry["length"] :]
        stored = resample_poly(own - np.median(own), STORED_HZ // RATE_HZ, 1, padtype="line")
        lead = Lead(stored, marks=entry["marks"], diagnosis=entry["diagnosis"])
        if entry["set"] in ("mitdb", "project"):
            label_mitdb(lead)
        elif entry["set"] == "ludb":
            if not any(mark["beat"] for mark in lead.marks):
                continue
            label_ludb(lead)
        else:
            lead.unmarked = [(0, lead.seconds)]
        if entry["set"] == "cinc2017":
            lead.rhythms = [(0, float(lead.diagnosis == "af"))]
        if entry["set"] != "project":
            lead.siblings = records.setdefault((entry["set"], entry["name"]), [])
            lead.siblings.append(lead)
        sets.setdefault(entry["set"], []).append(lead)
    return sets
