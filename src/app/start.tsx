import type { VNode } from "preact";
import { bytesOfBase64 } from "../common/bytes.js";
import { FileChooser } from "../explorer/page/download.js";
import { Notices } from "../explorer/page/parts.js";
import type { AppAssets } from "./assets.js";

const JOBS = [
  ["Understand it", "See which columns go together, and ask what if."],
  ["Fill its gaps", "Get the likeliest value of each empty cell, and how sure it is."],
  ["Predict a column", "For one row or a whole file, with the reasons."],
  ["Find its errors", "Review typos, slipped decimals and duplicates, and mend them."],
  ["Share rows like it", "Make a stand-in table, and audit what it gives away."],
];

interface Props {
  assets: AppAssets;
  error?: string;
  isOpening?: boolean;
  onFile(file: File): void;
}

export function Start({ assets, error, isOpening, onFile }: Props): VNode {
  return (
    <>
      <div class="welcome">
        <h2>What does your table know?</h2>
        <p class="muted">
          loom learns how its columns go together. All the work is done in this page, and nothing
          leaves your computer.
        </p>
      </div>
      <Notices error={error} />
      <div class="drop" aria-busy={isOpening}>
        <strong>Drop a table here</strong>
        <span class="muted">
          CSV, Excel, Parquet, Arrow or JSON, or a .loom model that you have saved
        </span>
        <FileChooser primary onChoose={onFile}>
          Choose a file…
        </FileChooser>
      </div>
      <section class="examples" aria-label="Examples">
        {assets.examples.map(({ name, file, about, base64 }) => (
          <button onClick={() => onFile(new File([bytesOfBase64(base64)], file))}>
            <span class="action">Try {name} →</span> <span class="muted">{about}</span>
          </button>
        ))}
      </section>
      <dl class="jobs">
        {JOBS.map(([job, about]) => (
          <div>
            <dt>{job}</dt>
            <dd class="muted">{about}</dd>
          </div>
        ))}
      </dl>
      <details class="licences">
        <summary>loom {assets.report.version}, and its licences</summary>
        <pre>{assets.licences}</pre>
      </details>
    </>
  );
}
