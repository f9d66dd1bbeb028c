"""Matching two point sets, one of them turned, moved and mixed with clutter.

A node pairs a model point with a scene point. Two pairings are compatible if they agree on the distance
between their points. The largest set of compatible pairings is a maximum clique.
"""

import numpy as np

import nx_mct

rng = np.random.default_rng(1)
model = rng.random((30, 2))
rotation = np.array([[0.6, -0.8], [0.8, 0.6]])
seen = model[:20] @ rotation.T + [1.0, 0.0] + rng.normal(0, 0.0005, (20, 2))
scene = rng.permutation(np.vstack([seen, rng.random((15, 2)) + np.array([0.4, 0.2])]))


def distances(points):
    return np.linalg.norm(points[:, None] - points[None, :], axis=2)


# Node k pairs model[i[k]] with scene[j[k]]. No point may be used twice.
i, j = np.divmod(np.arange(len(model) * len(scene)), len(scene))
agree = abs(distances(model[i]) - distances(scene[j])) < 0.005
compatible = agree & (i[:, None] != i) & (j[:, None] != j)

match = nx_mct.max_clique(compatible)

ours, theirs = (points - points.mean(axis=0) for points in (model[i[match]], scene[j[match]]))
angle = np.angle(np.vdot(ours @ [1, 1j], theirs @ [1, 1j]), deg=True)
print(f"{len(match)} points match, turned by {angle:.0f} degrees")
