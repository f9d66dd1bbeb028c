"""Communities in a social network: the tightest groups, and the overlapping circles around them.

The network is Zachary's karate club (W. W. Zachary, 1977), as NetworkX ships it.
"""

import networkx as nx

import nx_mct

club = nx.karate_club_graph()

for group in sorted(nx_mct.maximum_cliques(club)):
    print("Everyone knows everyone:", group)

president = 33
print("The president's closest circle has", nx_mct.clique_number(club, containing=[president]), "members")

# A community is a chain of 4-cliques in which each shares three members with the next.
cliques = nx_mct.maximal_cliques(club, min_size=4)
for community in sorted(map(sorted, nx.community.k_clique_communities(club, 4, cliques))):
    print("Community:", community)
