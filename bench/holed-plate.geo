// A plate of 100 by 50 by 12 with a hole.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 100, 50, 12};
Cylinder(2) = {50, 25, -1, 0, 0, 14, 10};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Physical Volume("plate") = {3};
Physical Surface("held") = Surface In BoundingBox{-1, -1, -1, 1, 51, 13};
Physical Surface("grip") = Surface In BoundingBox{99, -1, -1, 101, 51, 13};
