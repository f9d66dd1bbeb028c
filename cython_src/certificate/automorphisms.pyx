"""The automorphisms behind the clique search's orbits, which a proof has to state."""

include "clique/symmetry.pyx"


def generators(rows, weights, int64_t budget):
    """Return `(images, leaders, work)`, as `orbits` does. Each row of `images` joins some orbits."""
    cdef Refiner refiner = Refiner(rows, weights)
    cdef int n = refiner.n, v, u, a, b
    cdef int[::1] leader = np.arange(n, dtype=np.int32), image
    cdef uint64_t[::1] stable = np.empty(n, np.uint64), colours
    images, leaves = [], {}
    for v in range(n):
        stable[v] = mixed(<uint64_t>refiner.weights[v])
    refiner.refine(&stable[0])
    for v in [v for v in range(n - 1, -1, -1) if refiner.cell_sizes[refiner.cell_of[v]] > 1]:
        if last_of_orbit(leader, v) != v:
            continue
        colours = leaf = stable.base.copy()
        if not refiner.descend(&colours[0], v, budget):
            break
        ranked, image = leaf.argsort(), np.empty(n, np.int32)
        image.base[ranked] = twin = leaves.setdefault(leaf[ranked].tobytes(), ranked)
        refiner.work += 5000 + 50 * n
        if twin is not ranked and refiner.is_automorphism(image):
            images.append(image.base)
            for u in range(n):
                a, b = last_of_orbit(leader, u), last_of_orbit(leader, image[u])
                leader[min(a, b)] = max(a, b)
    return images, np.array([last_of_orbit(leader, v) for v in range(n)], np.int32), refiner.work
