"""The second pass: from the bound that a search reports to a file that proves it."""

import os
from fractions import Fraction
from typing import Any

import numpy as np

from nx_mct.adjacency import Vertices
from nx_mct.certificate.claim import MAGIC, VERSION, Claim, WholeWeights
from nx_mct.certificate.writing import root
from nx_mct.certificate.writing.proof import Hint, Proof
from nx_mct.errors import OWN_FAULT, Abandoned, Refuted, warn_caller
from nx_mct.inputs.source import Source
from nx_mct.search.model import Outcome, Reporter
from nx_mct.search.run import Run
from nx_mct.whole_file import DISK_FULL, WholeFile

_FIRST_PASS = 0.5  # the fraction of the progress that the search stands for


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
        if not self._may_replace():
            raise ValueError(f"{file.given!r} is not a certificate, and would be lost: name another file")
        file.check_writable()

    def _may_replace(self) -> bool:
        """Whether the path has a certificate, an empty file or none."""
        try:
            with open(self._file.path, "rb") as file:
                return file.read(len(MAGIC)) in (MAGIC, b"")
        except (FileNotFoundError, NotADirectoryError):
            return True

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
        is_reporting = False

        def report(done: float) -> None:
            nonlocal is_reporting
            if self._report is not None:
                is_reporting = True
                self._report(outcome.weight, outcome.upper_bound, _FIRST_PASS + (1 - _FIRST_PASS) * done)
                is_reporting = False

        meter, reason = run.meter, "time ran out"
        try:
            with meter.until_stopped():
                meter.check()
                weights = None if source.weights is None else WholeWeights.of(source.weights)
                shift = 0 if weights is None else int(unit * weights.denominator).bit_length() - 1
                claim = Claim(source.adjacency(meter.deadline), weights, shift, independent, required)
                added = outcome.upper_bound - sum(claim.grid[v] for v in claim.required)
                with self._file.replaced() as draft:
                    proof, hint = Proof(draft, run, report), Hint(outcome.engine, meter.work)
                    proof.write(MAGIC)
                    proof.put(VERSION, shift, independent, *claim.digests(), added)
                    proof.put_set(np.sort(outcome.vertices))
                    proof.complete(root.prove(proof, claim, added // claim.divisor, hint))
                    if not self._may_replace():
                        raise FileExistsError("another file has been put there since the call began")
                return
        except Abandoned:
            reason = "no proof was found with many times the work of the search"
        except Refuted:
            raise RuntimeError(OWN_FAULT) from None
        except (OSError, MemoryError) as error:  # only warn, since the result may have taken hours
            if is_reporting:  # the error came from the user's progress function
                raise
            reason = _cause_of(error)
        reason = "the call was interrupted" if meter.interrupted else reason
        warn_caller(f"no certificate was written to {self._file.given!r}: {reason}")


def _cause_of(error: OSError | MemoryError) -> str:
    if isinstance(error, MemoryError):
        return "memory ran out"
    return "the disk is full" if error.errno in DISK_FULL else error.strerror or str(error)
