// NAFEMS LE10, in metres: hexahedra, extruded up and down from the middle plane.
Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {3.25, 0, 0}; Point(4) = {0, 2.75, 0}; Point(5) = {0, 1, 0};
Line(1) = {2, 3}; Ellipse(2) = {3, 1, 3, 4}; Line(3) = {4, 5}; Ellipse(4) = {5, 1, 2, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1} = 9 Using Progression 1.3; Transfinite Curve{3} = 9 Using Progression 1 / 1.3;
Transfinite Curve{2} = 13 Using Progression 1.15; Transfinite Curve{4} = 13 Using Progression 1 / 1.25;
Transfinite Surface{1}; Recombine Surface{1};
up[] = Extrude {0, 0, 0.3} { Surface{1}; Layers{{1, 1, 1}, {0.5, 0.85, 1}}; Recombine; };
down[] = Extrude {0, 0, -0.3} { Surface{1}; Layers{2}; Recombine; };
Physical Surface("top") = {up[0]}; Physical Surface("ysym") = {up[2], down[2]};
Physical Surface("outer") = {up[3], down[3]}; Physical Surface("xsym") = {up[4], down[4]};
Physical Curve("midline") = {2}; Physical Volume("plate") = {up[1], down[1]};
Mesh.ElementOrder = 2; Mesh.SecondOrderIncomplete = 1;
