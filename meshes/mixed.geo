// The unit cube in all four solid shapes: hexahedra and wedges below, tetrahedra above, and pyramids between.
Point(1) = {0, 0, 0}; Point(2) = {0.5, 0, 0}; Point(3) = {1, 0, 0}; Point(4) = {1, 1, 0}; Point(5) = {0.5, 1, 0}; Point(6) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1}; Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
MeshSize{:} = 0.4; Transfinite Surface{1}; Recombine Surface{1};
low[] = Extrude {0, 0, 0.5} { Surface{1, 2}; Layers{2}; Recombine; };
Extrude {0, 0, 0.5} { Surface{low[0], low[6]}; }
Physical Volume("cube") = Volume{:};
