"""The site's picture of examples/error_correcting_code.py. It runs in that folder."""

import runpy

import matplotlib.pyplot as plt

code = sorted(runpy.run_path("error_correcting_code.py")["code"])
ax = plt.figure(figsize=(6, 3), layout="constrained").add_subplot(xlabel="word", ylabel="bit", aspect="equal")
bits = [[word >> bit & 1 for word in code] for bit in range(7)]
ax.pcolormesh(range(len(code)), range(7), bits, cmap="Blues", vmin=-0.2, edgecolors="white")
