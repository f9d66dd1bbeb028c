"""The site's picture of examples/communities.py. It runs in that folder."""

import runpy

import networkx as nx

import nx_mct

club = runpy.run_path("communities.py")["club"]
nx_mct.draw(club, nx_mct.solve(club), pos=nx.spring_layout(club, seed=1))
