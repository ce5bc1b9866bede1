import type { VNode } from "preact";
import { renderToString } from "preact-render-to-string";
import { counted } from "../../common/wording.js";
import { Context } from "../../preql/context.js";
import { CAUTION } from "../../preql/fidelity/wording.js";
import type { Session } from "../../preql/session.js";
import { summary as summarize } from "../../preql/summary/summary.js";
import type { Summary } from "../../preql/summary/types.js";
import { fidelityVerdict, fitVerdict, Misses, VerdictText } from "../page/trust.js";
import { Errors } from "./errors.js";
import { Block } from "./picture.js";
import { Contents, Dependence, type Findings, Oddities, Trust } from "./sections.js";
import { syntheticOf, SyntheticRows, syntheticVerdict } from "./synthetic.js";

/** The file has no script, and a browser will fetch nothing for it. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

const SECTIONS = [
  { id: "errors", title: "What is probably wrong", Body: Errors },
  { id: "dependence", title: "What depends on what", Body: Dependence },
  { id: "surprises", title: "What is surprising", Body: Oddities },
  { id: "fit", title: "Whether to trust the fit", Body: Trust },
  { id: "columns", title: "What the table holds", Body: Contents },
  { id: "simulation", title: "Synthetic rows", Body: SyntheticRows },
];

/** The style sheet that the build makes of report.css, and loom's version. */
interface Assets {
  style: string;
  version: string;
}

function Report({ style, version, ...findings }: Findings & Assets): VNode {
  const { context, summary, synthetic } = findings;
  const name = summary.name ?? "Table";
  const [first, ...others] = SECTIONS.map(({ id, title, Body }) => (
    <section id={id} class="card">
      <h2>{title}</h2>
      <Body {...findings} />
    </section>
  ));
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content={POLICY} />
        <link rel="icon" href="data:," />
        <title>{name} · loom report</title>
        <style dangerouslySetInnerHTML={{ __html: style }} />
      </head>
      <body>
        <main class="stack">
          <header>
            <h1>{name}</h1>
            <p class="muted">
              {counted(summary.rows, "row")} ·{" "}
              {counted(context.codec.columns.length, "modelled column")} · findings averaged over{" "}
              {counted(summary.samples.length, "sample")} of a CrossCat model
            </p>
            <nav>
              {SECTIONS.map(({ id, title }) => (
                <a href={`#${id}`}>{title}</a>
              ))}
            </nav>
          </header>
          <div class="verdicts">
            {[
              fidelityVerdict(summary.fidelity),
              fitVerdict(summary),
              syntheticVerdict(synthetic),
            ].map((verdict) => (
              <div class="card">
                <VerdictText {...verdict} />
              </div>
            ))}
          </div>
          {first}
          {summary.fidelity.misses.length > 0 && (
            <section id="misses" class="card">
              <Block title="What the model misses" subtitle={CAUTION}>
                <Misses {...summary.fidelity} />
              </Block>
            </section>
          )}
          {others}
          <footer class="muted">
            Made by loom {version}. This page holds some of the table's real cells.
          </footer>
        </main>
      </body>
    </html>
  );
}

/** One HTML page that needs no other file. */
export function reportOf(
  session: Session,
  assets: Assets,
  reword: Findings["reword"] = (advice) => advice,
): string {
  const context = new Context(session, undefined, { spelled: true });
  const summary = summarize(new Context(session, undefined, {}), {}).report?.data as Summary;
  const findings = { context, summary, synthetic: syntheticOf(session), reword };
  return `<!doctype html>\n${renderToString(<Report {...findings} {...assets} />)}`;
}
