import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { Download, useDownloads } from "./download.js";

/** Saves the report, or the model as a file. */
export function SaveMenu({ hasRows }: { hasRows: boolean }): VNode {
  const downloads = useDownloads();
  const menu = useRef<HTMLDetailsElement>(null);
  const close = (): void => menu.current?.removeAttribute("open");
  const model = (withRows: boolean, title: string, about: string): VNode => (
    <button
      onClick={() => {
        downloads.save(withRows ? "-with-rows.loom" : ".loom", {
          task: "model",
          options: { withRows },
        });
        close();
      }}
    >
      {title} <span class="muted">{about}</span>
    </button>
  );
  return (
    <>
      {hasRows && (
        <Download downloads={downloads} suffix=".html" file={{ task: "report" }}>
          Save report
        </Download>
      )}
      <details
        class="menu"
        ref={menu}
        onKeyDown={({ key }) => key === "Escape" && close()}
        onFocusOut={({ relatedTarget }) => menu.current?.contains(relatedTarget as Node) || close()}
      >
        <summary class="button" aria-busy={downloads.busyWith?.endsWith(".loom")}>
          Save model
        </summary>
        {/* Safari gives a clicked button no focus, so the menu would close before the click. */}
        <div class="popup" onMouseDown={(event) => event.preventDefault()}>
          {hasRows && model(true, "With the rows", "To carry on later. It holds the whole table.")}
          {model(
            false,
            "Without the rows",
            "To predict and draw. It is not anonymous: it names every category, and can give unusual rows away.",
          )}
        </div>
      </details>
      {downloads.notices}
    </>
  );
}
