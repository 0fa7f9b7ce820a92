// Half a ring, with radii of 20 and 40 millimetres.
Point(1) = {0, 0, 0}; Point(2) = {0, -40, 0}; Point(3) = {40, 0, 0}; Point(4) = {0, 40, 0};
Point(5) = {0, 20, 0}; Point(6) = {20, 0, 0}; Point(7) = {0, -20, 0};
Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 6}; Circle(5) = {6, 1, 7}; Line(6) = {7, 2};
Curve Loop(1) = {1:6}; Plane Surface(1) = {1};
Physical Curve("jaw") = {3}; Physical Curve("foot") = {6}; Physical Surface("clamp") = {1};
MeshSize{2:4} = 4; MeshSize{5, 7} = 2.5; MeshSize{6} = 1; Mesh.ElementOrder = 2; Mesh.Binary = 1;
