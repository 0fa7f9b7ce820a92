// The unit square with a round hole.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1}; Disk(2) = {0.25, 0.3, 0, 0.12};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
outlet[] = Curve In BoundingBox{0.99, -1, -1, 2, 2, 1}; hole[] = Curve In BoundingBox{0.05, 0.05, -1, 0.5, 0.5, 1};
wall[] = Curve{:}; wall[] -= outlet[]; wall[] -= hole[];
Physical Curve("wall") = {wall[]}; Physical Curve("outlet") = {outlet[]}; Physical Curve("hole") = {hole[]};
Physical Surface("plate") = {3};
Mesh.MeshSizeMax = 0.06;
