"""The second pass: from the bound that a search reports to a file that proves it."""

import os
from fractions import Fraction
from typing import Any

import numpy as np

from nx_mct.adjacency import Vertices
from nx_mct.certificate.claim import MAGIC, VERSION, Claim
from nx_mct.certificate.writing import root
from nx_mct.certificate.writing.proof import Hint, Proof
from nx_mct.errors import OWN_FAULT, Abandoned, Refuted, warn_caller
from nx_mct.inputs.source import Source
from nx_mct.search.model import Outcome, Reporter
from nx_mct.search.run import Run
from nx_mct.whole_file import DISK_FULL, WholeFile

_FIRST_PASS = 0.5  # of the progress


class Certificate:
    def __init__(self, path: Any, checkpoint: Any = None) -> None:
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"certificate must be a path or None, not {path!r}")
        self._file = file = WholeFile(os.fsdecode(path), "certificate")
        self._report: Reporter | None = None
        if os.path.exists(file.path) and not os.path.isfile(file.path):
            raise ValueError(f"the certificate {file.given!r} is not a regular file")
        if checkpoint is not None and os.path.realpath(os.fsdecode(checkpoint)) == file.path:
            raise ValueError("certificate and checkpoint must be different files")
        file.check_writable()

    def first_pass(self, report: Reporter | None) -> Reporter | None:
        """The search's reporter, which leaves a part of the progress to the second pass."""
        self._report = report
        return report and (lambda weight, bound, done: report(weight, bound, _FIRST_PASS * done))

    def write(
        self,
        source: Source,
        independent: bool,
        required: Vertices,
        outcome: Outcome,
        unit: Fraction,
        run: Run,
    ) -> None:
        """Prove the outcome's bound, which counts in `unit`; or warn that there is no certificate."""

        def report(done: float) -> None:
            if self._report is not None:
                self._report(outcome.weight, outcome.upper_bound, _FIRST_PASS + (1 - _FIRST_PASS) * done)

        meter, reason = run.meter, "time ran out"
        try:
            with meter.until_stopped():
                meter.check()
                claim = Claim(source.adjacency(meter.deadline), source.weights, independent, required)
                added = sum(claim.grid[v] for v in set(outcome.vertices.tolist()).difference(claim.required))
                added += (outcome.upper_bound - outcome.weight) * unit // claim.unit
                with self._file.replaced() as draft:
                    proof, hint = Proof(draft, run, report), Hint(outcome.engine, meter.work)
                    proof.write(MAGIC)
                    proof.put(VERSION, independent, *claim.digests(), added)
                    proof.put_set(np.sort(outcome.vertices))
                    proof.complete(root.prove(proof, claim, added // claim.divisor, hint))
                return
        except Abandoned:
            reason = "no proof was found with many times the work of the search"
        except Refuted:
            raise RuntimeError(OWN_FAULT) from None
        except OSError as error:
            if error.errno not in DISK_FULL:
                raise
            reason = "the disk is full"  # the result may have taken hours
        reason = "the call was interrupted" if meter.interrupted else reason
        warn_caller(f"no certificate was written to {self._file.given!r}: {reason}")
