import { FIDELITY_METHOD, type Fidelity } from "../../dataset/fidelity.js";
import { unlessDamaged } from "../../store/errors.js";
import { readJson } from "../../store/input.js";
import { readIngestManifest, readSampleManifest } from "../../store/manifest.js";
import { writeJson } from "../../store/output.js";
import { INGEST, QUERY } from "../../store/paths.js";
import { sha256 } from "../../store/tokens.js";
import type { DatasetView } from "../../store/view.js";

/**
 * Where the fidelity of some samples is kept. It is sealed with a hash of itself and of all that it
 * was measured from, so that one which is stale or damaged counts as absent, whoever changed what.
 */
export class FidelityFile {
  /** Loom 0.2 keeps no checksums, so nothing can be stored for its datasets. */
  readonly canBeSealed: boolean;
  private readonly origin: unknown;

  constructor(
    private readonly view: DatasetView,
    sampleNumbers: readonly number[],
  ) {
    const rows = readIngestManifest(view);
    const samples = sampleNumbers.map((number) => readSampleManifest(view, number)?.files);
    this.canBeSealed = [rows, ...samples].every(Boolean);
    this.origin = [FIDELITY_METHOD, rows?.digest, rows?.files[INGEST.transforms], samples];
  }

  read(): Fidelity | undefined {
    if (!this.canBeSealed || !this.view.has(QUERY.fidelity)) return undefined;
    const path = this.view.locate(QUERY.fidelity);
    const content = unlessDamaged(() => readJson<(Fidelity & { seal: string }) | null>(path));
    if (!content) return undefined;
    const { seal, ...fidelity } = content;
    return seal === this.sealOf(fidelity) ? fidelity : undefined;
  }

  write(path: string, fidelity: Fidelity): void {
    writeJson(path, { seal: this.sealOf(fidelity), ...fidelity });
  }

  private sealOf(fidelity: Fidelity): string {
    return sha256()
      .update(JSON.stringify([this.origin, fidelity]))
      .digest("hex");
  }
}
