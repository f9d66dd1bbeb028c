"""The largest code of 7 bits that corrects any one flipped bit.

Words conflict if they differ in fewer than three bits, so a code is an independent set of the conflicts.
"""

from itertools import combinations

import nx_mct

BITS = 7
words = range(2**BITS)
conflicts = nx_mct.Graph.from_edges((u, v) for u, v in combinations(words, 2) if (u ^ v).bit_count() < 3)

# Any code can be shifted to contain the word 0, which shortens the proof.
code = nx_mct.max_independent_set(conflicts, containing=[0])
print(len(code), "words:", *(f"{word:0{BITS}b}" for word in code))

sent = code[5]
received = sent ^ 0b0010000
decoded = min(code, key=lambda word: (word ^ received).bit_count())
print(f"Sent {sent:0{BITS}b}, received {received:0{BITS}b}, decoded {decoded:0{BITS}b}")
