// The spread loads of a shell.
import { type Formulation, fail, within } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Body } from "../body.ts";
import type { StructureMaterial } from "../problem.ts";
import { addSpreadMoment, measureOf, type Resultant, thinLoads } from "../thin-loads.ts";
import type { Sections } from "./response.ts";
import { layersOf } from "./section.ts";
import { deformedNormalOf, slopesOf, unit } from "./surface.ts";

interface Shell {
  readonly model: Formulation;
  readonly materials: readonly StructureMaterial[];
  readonly sections: Sections;
  readonly normal: Form;
  /** With an offset, the area of the middle surface over that of the nodes' surface. */
  readonly growth: Form | undefined;
  readonly bends: boolean;
  /** At large displacement, what the rotations add to the director. */
  readonly swing: Form | undefined;
}

/** The change of the normal times the area, to first order in the displacement. */
function changeOfNormal(normal: Form): Form {
  const tangents = slopesOf(form`[x, y, z]`);
  const moved = slopesOf(form`u`);
  return form`(cross(${moved}[0], ${tangents}[1]) + cross(${tangents}[0], ${moved}[1])) / dot(cross(${tangents}[0], ${tangents}[1]), ${normal})`;
}

/** The outward normal of a deformed edge, times the ratio of its length to the given one. */
function deformedOutward(outward: Form, normal: Form): Form {
  const tangents = slopesOf(form`[x, y, z]`);
  const along = form`cross(${normal}, ${outward})`;
  const components = form`inv(${tangents} * transpose(${tangents})) * (${tangents} * ${along})`;
  return form`cross(${along} + dot(${components}, ${slopesOf(form`u`)}), ${unit(deformedNormalOf(normal))})`;
}

/** Loads per area act on the surface of the nodes, and those per volume or per mass at the centre of the section's. */
export function shellLoads({ model, materials, sections, normal, growth, bends, swing }: Shell): Body["addLoad"] {
  const { largeDisplacement } = model.traits;
  const { offset = form`0` } = sections;
  const isEccentric = sections.offset !== undefined || sections.layerCount > 1;
  const atHeight = (size: Form, height: Form): Resultant => {
    const centre = { size, position: form`[x, y, z] + ${height} * ${normal}` };
    if (swing && isEccentric)
      return {
        ...centre,
        displacement: form`u + ${height} * ${swing}`,
        motion: form`v + ${height} * variationBy(${swing}, rotation)`,
        follows: true,
      };
    if (largeDisplacement || !bends) return { ...centre, displacement: form`u`, motion: form`v` };
    return {
      ...centre,
      displacement: form`u + ${height} * cross(rotation, ${normal})`,
      motion: form`v + ${height} * cross(rotation_test, ${normal})`,
    };
  };
  const grown = (size: Form): Form => (growth ? form`${growth} * ${size}` : size);
  const thickness = sections.of((section) => section.thickness);
  const volume = atHeight(thickness, offset);
  const mass = (): Resultant => {
    const bare = materials.find((material) => layersOf(material).some(({ density }) => density === undefined));
    if (bare) within(bare, () => fail('This problem needs "density" for every material.'));
    const moments = sections.of((section) => section.mass);
    return atHeight(
      grown(form`${moments}[0]`),
      form`${offset} + ${moments}[1] / if(${moments}[0] > 0, ${moments}[0], 1)`,
    );
  };
  const thin = { model, motion: form`v`, turning: bends ? form`rotation_test` : undefined, mass };
  const onSides = thinLoads({ ...thin, volume });
  const onCells = thinLoads({ ...thin, volume: atHeight(grown(thickness), offset) });
  return (key, value, place, frame) => {
    if (key === "lineMoment" && bends) {
      const moment = model.shaped(value, key, 3);
      return addSpreadMoment(model, frame ? form`dot(${moment}, ${frame})` : moment, measureOf(place));
    }
    if (key !== "pressure") return (place.part === "sides" ? onSides : onCells)(key, value, place, frame);
    const pressure = model.shaped(value, key);
    const measure = measureOf(place);
    if (place.part === "sides") {
      const outward = model.space.mesh.coordinateDimension === 3 ? form`normal` : form`[normal[0], normal[1], 0]`;
      const along = (direction: Form): Form =>
        form`${pressure} * ${volume.size} * dot(${direction}, ${volume.motion}) * ${measure}`;
      return largeDisplacement
        ? model.addFollowerLoad(along(deformedOutward(outward, normal)))
        : model.add(along(outward));
    }
    if (largeDisplacement) {
      // With an exact rule, the load stiffness of a surface whose edges are held is symmetric.
      const degree = 3 * model.space.field("u").order - 1;
      return model.addFollowerLoad(
        form`${pressure} * dot(${deformedNormalOf(normal)}, v) * dx(${place.on}, degree = ${degree})`,
      );
    }
    model.add(form`${pressure} * dot(${normal}, v) * ${measure}`);
    model.addStressStiffness(form`previous(${pressure}) * dot(${changeOfNormal(normal)}, v) * ${measure}`);
  };
}
