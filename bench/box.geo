// A box of tetrahedra with no structure. Its length is set from the command line.
SetFactory("OpenCASCADE");
DefineConstant[length = 1];
Box(1) = {0, 0, 0, length, 1, 1};
Physical Surface("xmin") = {1};
Physical Volume("solid") = {1};
