import type { VNode } from "preact";
import { Download, useDownloads } from "./download.js";

export function SaveMenu(): VNode {
  const downloads = useDownloads();
  return (
    <>
      <Download downloads={downloads} suffix=".html" file={{ task: "report" }}>
        Save report
      </Download>
      {downloads.notices}
    </>
  );
}
