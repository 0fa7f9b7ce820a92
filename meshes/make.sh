#!/bin/sh
# Makes every .msh here from its .geo source.
set -eu
cd "$(dirname "$0")"
for source in *.geo; do gmsh -3 -v 2 "$source" -o "${source%.geo}.msh"; done
gmsh -3 -v 2 -order 2 mixed.geo -o mixed-order2.msh
gmsh -3 -v 2 -order 2 -string "Mesh.SecondOrderIncomplete = 1;" mixed.geo -o mixed-serendipity.msh
