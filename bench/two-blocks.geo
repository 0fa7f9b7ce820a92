// A block of 40 by 30 by 15 that lies on a plate of 60 by 45 by 14. Their meshes do not match.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, -14, 60, 45, 14};
Box(2) = {10, 7.5, 0, 40, 30, 15};
Physical Volume("parts") = {1, 2};
Physical Surface("held") = {5};
Physical Surface("floor") = {6};
Physical Surface("sole") = {11};
Physical Surface("grip") = {12};
