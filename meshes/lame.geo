// A quarter of a thick cylinder, in millimetres.
Point(1) = {0, 0, 0}; Point(2) = {10, 0, 0, 0.4}; Point(3) = {20, 0, 0, 1.2}; Point(4) = {0, 20, 0, 1.2}; Point(5) = {0, 10, 0, 0.4};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Physical Curve("ysym") = {1}; Physical Curve("outer") = {2}; Physical Curve("xsym") = {3}; Physical Curve("inner") = {4};
Physical Surface("wall") = {1};
Mesh.ElementOrder = 2;
