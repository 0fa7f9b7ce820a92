// What the supports and the loads of a structure look like in the viewer.
import type { Depicted, Depiction, Depictions } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { asForm, builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import { type Mesh, Region } from "@ritzfem/mesh";
import { cellOfSide, VertexSets, verticesOf } from "@ritzfem/mesh/internal";
import { arrow, moment, SOLID_DEPICTIONS } from "../depictions.ts";
import { signsOf } from "./shells/orientation.ts";
import { slopesOf, unit } from "./shells/surface.ts";

type Members = (selected: Region, mesh: Mesh) => Region;

function cellsOf(dimension: number): Members {
  return ({ cells }, mesh) => new Region({ cells: cells.filter((cell) => mesh.cellDimension(cell) === dimension) });
}

/** The sides of cells of some dimensions. One that a selected cell of dimension `covering` lies on counts as that cell. */
function sidesOf(dimensions: readonly number[], covering: number): Members {
  return (selected, mesh) => {
    const covered = new VertexSets();
    const thin = selected.sides.length > 0 ? cellsOf(covering)(selected, mesh).cells : [];
    for (const cell of thin) covered.give(verticesOf(mesh, "cells", cell), cell);
    const isOwn = (side: number): boolean =>
      dimensions.includes(mesh.cellDimension(cellOfSide(side))) && covered.find(mesh.sideVertices(side)) < 0;
    return new Region({ sides: selected.sides.filter(isOwn) });
  };
}

function together(...all: readonly Members[]): Members {
  return (selected, mesh) => {
    const regions = all.map((members) => members(selected, mesh));
    return new Region({
      cells: regions.flatMap(({ cells }) => [...cells]),
      sides: regions.flatMap(({ sides }) => [...sides]),
    });
  };
}

const SHELLS = cellsOf(2);
const FACES = sidesOf([2, 3], 2);
const LINES = together(cellsOf(1), sidesOf([2], 1));

/** The normal of shells, which is turned in the cells that disagree with their neighbours. */
function normalOfShells({ problem: { mesh } }: Depicted): Form {
  const { cells } = SHELLS(new Region({ cells: mesh.cells() }), mesh);
  const signs = signsOf(mesh, cells);
  const turned = new Region({ cells: cells.filter((_, at) => signs[at] < 0) });
  const tangents = slopesOf(form`[x, y, z]`);
  const normal = unit(form`cross(${tangents}[0], ${tangents}[1])`);
  const sign = new Piecewise([
    [undefined, 1],
    [turned, -1],
  ]);
  return turned.cells.length > 0 ? form`${sign} * ${normal}` : normal;
}

export const STRUCTURE_DEPICTIONS: Depictions = {
  ...SOLID_DEPICTIONS,
  pressure: [
    {
      over: SHELLS,
      signs: (value, depicted) => [{ symbol: "arrow", size: form`-${asForm(value)} * ${normalOfShells(depicted)}` }],
    },
    { ...(SOLID_DEPICTIONS.pressure as Depiction), over: FACES },
  ],
  traction: { over: together(SHELLS, FACES), signs: arrow },
  lineLoad: { over: LINES, signs: arrow },
  lineMoment: { over: LINES, signs: moment },
  totalMoment: { over: "any", signs: moment },
};
