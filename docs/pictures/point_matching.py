"""The site's picture of examples/point_matching.py. It runs in that folder."""

import runpy

import matplotlib.pyplot as plt

found = runpy.run_path("point_matching.py")
model, scene, match = found["model"], found["scene"] + [1.2, 0], found["match"]
ax = plt.figure(figsize=(7, 3.5), layout="constrained").add_subplot(aspect="equal")
for ends in zip(model[found["i"][match]], scene[found["j"][match]], strict=True):
    ax.plot(*zip(*ends, strict=True), color="0.75", linewidth=0.8, zorder=0)
ax.scatter(*model.T, label="model")
ax.scatter(*scene.T, label="scene, moved aside")
ax.legend(loc="upper center")
ax.set_axis_off()
