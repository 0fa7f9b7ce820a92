// Schäfer and Turek's channel of DFG 3D-1Z, in second-order hexahedra: a ring around the cylinder, in a grid of three by three
// blocks. The lift is a seven-hundredth of the drag, so the ring is kept symmetric. `-setnumber n 2` halves every cell.
DefineConstant[ n = 1 ];
H = 0.41;
xs[] = {0, 0.4, 0.6, 2.5};
ys[] = {0, 0.1, 0.3, H};
columns[] = {4, 6, 12};
rows[] = {3, 6, 3};
growth[] = {0.7, 1, 1.22};
For i In {0:3}
  For j In {0:3}
    Point(1 + 4 * i + j) = {xs[i], ys[j], 0};
  EndFor
EndFor
For i In {0:2}
  For j In {0:3}
    Line(101 + 4 * i + j) = {1 + 4 * i + j, 5 + 4 * i + j};
    Transfinite Curve{101 + 4 * i + j} = Round(n * columns[i]) + 1 Using Progression growth[i]^(1 / n);
    Line(201 + 4 * j + i) = {1 + 4 * j + i, 2 + 4 * j + i};
    Transfinite Curve{201 + 4 * j + i} = Round(n * rows[i]) + 1;
  EndFor
EndFor
For i In {0:2}
  For j In {0:2}
    If (i != 1 || j != 1)
      k = 1 + 4 * i + j;
      Curve Loop(k) = {100 + k, 204 + k, -(101 + k), -(200 + k)};
      Plane Surface(k) = {k};
    EndIf
  EndFor
EndFor

// The corners and the sides of the middle block, anticlockwise from its lower left.
corners[] = {6, 10, 11, 7};
sides[] = {106, 210, -107, -206};
Point(20) = {0.5, 0.2, 0};
For k In {0:3}
  angle = (k / 2 - 0.75) * Pi;
  Point(21 + k) = {0.5 + 0.05 * Cos(angle), 0.2 + 0.05 * Sin(angle), 0};
  Line(301 + k) = {21 + k, corners[k]};
  Transfinite Curve{301 + k} = Round(5 * n) + 1 Using Progression 1.4^(1 / n);
EndFor
For k In {0:3}
  Circle(401 + k) = {21 + k, 20, 21 + (k + 1) % 4};
  Transfinite Curve{401 + k} = Round(6 * n) + 1;
  Curve Loop(21 + k) = {301 + k, sides[k], -(301 + (k + 1) % 4), -(401 + k)};
  Plane Surface(21 + k) = {21 + k};
EndFor
Transfinite Surface{:};
Recombine Surface{:};

// The layers are thinner at the two walls.
layers = Round(8 * n);
For k In {1:layers}
  ones[k - 1] = 1;
  heights[k - 1] = k / layers - 0.08 * Sin(2 * Pi * k / layers);
EndFor
Extrude {0, 0, H} { Surface{:}; Layers{ones[], heights[]}; Recombine; }

e = 1e-6;
inlet[] = Surface In BoundingBox{-e, -1, -1, e, 1, 1};
outlet[] = Surface In BoundingBox{2.5 - e, -1, -1, 2.5 + e, 1, 1};
cylinder[] = Surface In BoundingBox{0.44, 0.14, -1, 0.56, 0.26, 1};
walls[] = Abs(CombinedBoundary{ Volume{:}; });
walls[] -= {inlet[], outlet[], cylinder[]};
Physical Volume("fluid") = Volume{:};
Physical Surface("inlet") = inlet[];
Physical Surface("cylinder") = cylinder[];
Physical Surface("walls") = walls[];
Mesh.ElementOrder = 2;
