import { join } from "node:path";
import { LoomError } from "../../../common/errors.js";
import { pause } from "../../../common/pause.js";
import type { TaskControl } from "../../../common/progress.js";
import { readCell } from "../../../model/feature-table.js";
import { type Feature, FEATURE_TAGS, hasLevels, isBoolean } from "../../../model/feature.js";
import { TYPE_OF_MODEL } from "../../../schema/types.js";
import { OutputFile } from "../../../store/output.js";
import { formatCsv } from "../../../table/write/csv.js";
import { readCodebook, SCHEMA_HEADER } from "../../read-codebook.js";
import {
  featureOf,
  mixedFeatures,
  type PlantedModel,
  plantModel,
  type PlantOptions,
} from "./plant.js";
import { plantedRows, type RowOptions } from "./rows.js";

export interface GenerateOptions extends PlantOptions, RowOptions, TaskControl {
  /** A schema file, or the number of features of all five models. */
  schema: string | number;
  /** Receives schema.csv, rows.csv, and the truth in model.json and groups.csv. */
  folder: string;
}

const BATCH_CELLS = 100_000;

async function readFeatures(path: string): Promise<{ features: Feature[]; idColumn?: string }> {
  const { columns } = await readCodebook(path);
  const features = columns
    .filter(({ type }) => type !== "id" && type !== "unused")
    .map(({ name, type, levels, where = path }) => {
      const model = FEATURE_TAGS.find((each) => TYPE_OF_MODEL[each] === type);
      if (model) return featureOf(name, model, levels?.length);
      const types = Object.values(TYPE_OF_MODEL).join(", ");
      throw new LoomError(
        `${where}: cannot generate ${JSON.stringify(name)}. Give it one of the types ${types}.`,
      );
    });
  if (features.length === 0) throw new LoomError(`${path} has no column to generate.`);
  return { features, idColumn: columns.find(({ type }) => type === "id")?.name };
}

function spellingOf(feature: Feature): (value: number) => string {
  if (isBoolean(feature)) return (value) => (value === 1 ? "true" : "false");
  return hasLevels(feature) ? (code) => `level${code}` : String;
}

/** No cell needs quoting, and a CSV writer's checks for that would take most of the time. */
function linesOf(
  ids: Float64Array,
  width: number,
  spell: (column: number, row: number) => string,
): string {
  const lines: string[] = [];
  for (let row = 0; row < ids.length; row++) {
    let line = String(ids[row]);
    for (let column = 0; column < width; column++) line += `,${spell(column, row)}`;
    lines.push(`${line}\n`);
  }
  return lines.join("");
}

function truthOf({ features, kinds }: PlantedModel): object {
  return {
    kinds: kinds.map(({ featureIds, weights, parameters }) => ({
      weights,
      columns: featureIds.map((id, i) => ({ name: features[id].name, groups: parameters[i] })),
    })),
  };
}

/** Plants a model and writes rows from it, in memory that does not grow with their number. */
export async function generate(options: GenerateOptions): Promise<PlantedModel> {
  const { schema, folder, rowCount } = options;
  const read =
    typeof schema === "number" ? { features: mixedFeatures(schema) } : await readFeatures(schema);
  const { features } = read;
  const names = features.map(({ name }) => name);
  let { idColumn = "id" } = read;
  while (names.includes(idColumn)) idColumn = `_${idColumn}`;
  const model = plantModel(features, options);
  const spellings = features.map(spellingOf);

  const files: OutputFile[] = [];
  try {
    for (const name of ["schema.csv", "rows.csv", "groups.csv", "model.json"])
      files.push(new OutputFile({ path: join(folder, name), unasked: true }));
    const [schemaFile, rowsFile, groupsFile, modelFile] = files;
    const types = features.map(({ name, model }) => [name, TYPE_OF_MODEL[model]]);
    schemaFile.write(formatCsv([SCHEMA_HEADER, [idColumn, "id"], ...types]));
    rowsFile.write(formatCsv([[idColumn, ...names]]));
    groupsFile.write(formatCsv([[idColumn, ...model.kinds.map((_, kind) => `kind.${kind}`)]]));
    for (const { table, groupIds } of plantedRows(
      model,
      options,
      Math.ceil(BATCH_CELLS / features.length),
    )) {
      const spellCell = (id: number, row: number): string => {
        const value = readCell(table.columns[id], row);
        return Number.isNaN(value) ? "" : spellings[id](value);
      };
      rowsFile.write(linesOf(table.rowIds, features.length, spellCell));
      groupsFile.write(
        linesOf(table.rowIds, groupIds.length, (kind, row) => String(groupIds[kind][row])),
      );
      await pause(options, "generate", (table.rowIds[0] + table.rowCount) / rowCount);
    }
    modelFile.write(`${JSON.stringify(truthOf(model), null, 2)}\n`);
    for (const file of files) file.close();
  } finally {
    for (const file of files) file.abandon();
  }
  return model;
}
