// Cook's membrane, graded towards the singular corner (0, 44).
Point(1) = {0, 0, 0, 2}; Point(2) = {48, 44, 0, 2}; Point(3) = {48, 60, 0, 2}; Point(4) = {0, 44, 0, 0.3};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Recombine Surface{1};
Physical Curve("loaded") = {2}; Physical Curve("clamped") = {4}; Physical Surface("membrane") = {1};
Mesh.ElementOrder = 2;
