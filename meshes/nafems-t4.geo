// NAFEMS T4, in metres. It is finest where the hot edge meets the cooled one.
Point(1) = {0, 0, 0, 0.06}; Point(2) = {0.6, 0, 0, 0.005}; Point(3) = {0.6, 1, 0, 0.06}; Point(4) = {0, 1, 0, 0.1};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Physical Curve("bottom") = {1}; Physical Curve("right") = {2}; Physical Curve("top") = {3}; Physical Curve("left") = {4};
Physical Surface("plate") = {1};
Mesh.ElementOrder = 2;
