"""A short seeded slice of the soak."""

import collections

import pytest
import soak
import soak_certificates


@pytest.mark.parametrize("first", range(0, 60, 15))
def test_a_slice_of_the_soak_finds_no_fault(monkeypatch, first):
    monkeypatch.setenv("NX_MCT_KERNEL", "")  # so that the soak's choice is undone
    tally = collections.Counter()
    for number in range(first, first + 15):
        soak.run_round(number, tally)
    assert tally["exact"] > tally["cases"] / 2


def test_a_slice_with_certificates_as_oracle_finds_no_fault():
    tally = collections.Counter()
    for number in range(8):
        soak_certificates.run_round(number, tally)
    assert tally["exact"] > tally["cases"] / 2
