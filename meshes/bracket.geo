// An angle bracket with a fillet and two bolt holes, in millimetres.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 80, 50, 60};
Box(2) = {20, -1, 8, 70, 52, 60}; Box(3) = {8, -1, 20, 80, 52, 50}; Cylinder(4) = {20, -1, 20, 0, 52, 0, 12};
Cylinder(5) = {-1, 13, 44, 10, 0, 0, 5}; Cylinder(6) = {-1, 37, 44, 10, 0, 0, 5};
BooleanDifference(7) = { Volume{1}; Delete; }{ Volume{2:6}; Delete; };
Physical Surface("bolts") = Surface In BoundingBox{-2, 5, 36, 10, 45, 52};
Physical Surface("load") = Surface In BoundingBox{79, -1, -1, 81, 51, 9};
Physical Volume("bracket") = {7};
Mesh.MeshSizeMax = 7; Mesh.MeshSizeFromCurvature = 10; Mesh.ElementOrder = 2; Mesh.Binary = 1;
