import type { VNode } from "preact";
import { useContext, useState } from "preact/hooks";
import type { Answered, FileRequest } from "../backend.js";
import { Notices } from "./parts.js";
import { type DatasetSource, type Remote, Source } from "./remote.js";

/** A browser may read the file a while after the click. */
const KEPT_MS = 60_000;

/** A file that the backend makes, or one that the page does. */
export type FileMaker = FileRequest | ((source: DatasetSource) => Promise<Answered<Blob>>);

export interface Downloads {
  /** `suffix` follows the dataset's name in the file's. */
  save(suffix: string, maker: FileMaker): void;
  /** The suffix of the file that is being made. */
  busyWith?: string;
  /** What is to be said of the last file. */
  notices: VNode;
}

/** Saves files, one at a time. The warnings that are `shown` already are not repeated. */
export function useDownloads(shown: string[] = []): Downloads {
  const source = useContext(Source);
  const [state, setState] = useState<Remote<never> & { busyWith?: string }>({});
  const make = async (suffix: string, maker: FileMaker): Promise<string[]> => {
    const { result, warnings } = await (typeof maker === "function"
      ? maker(source)
      : source.backend.file(source.dataset, maker));
    const href = URL.createObjectURL(result);
    Object.assign(document.createElement("a"), { href, download: source.dataset + suffix }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
    return warnings;
  };
  const save = (suffix: string, maker: FileMaker): void => {
    if (state.busyWith) return;
    setState({ busyWith: suffix });
    make(suffix, maker).then(
      (warnings) => setState({ warnings }),
      ({ message }: Error) => setState({ error: message }),
    );
  };
  const warnings = state.warnings?.filter((warning) => !shown.includes(warning));
  return { save, busyWith: state.busyWith, notices: <Notices {...state} warnings={warnings} /> };
}

interface DownloadProps {
  downloads: Downloads;
  suffix: string;
  file: FileMaker;
  primary?: boolean;
  disabled?: boolean;
  children: string;
}

export function Download({ downloads, suffix, file, primary, ...rest }: DownloadProps): VNode {
  return (
    <button
      {...rest}
      class={primary ? "primary" : undefined}
      aria-busy={downloads.busyWith === suffix}
      onClick={() => downloads.save(suffix, file)}
    />
  );
}

interface ChooserProps {
  isBusy?: boolean;
  primary?: boolean;
  onChoose(file: File): void;
  children: string;
}

/** A button that opens the dialog for a file. The same file can be chosen twice. */
export function FileChooser({ isBusy, primary, onChoose, children }: ChooserProps): VNode {
  return (
    <label class={primary ? "button primary" : "button"} aria-busy={isBusy}>
      {children}
      <input
        type="file"
        onChange={({ currentTarget }) => {
          const file = currentTarget.files?.[0];
          if (file) onChoose(file);
          currentTarget.value = "";
        }}
      />
    </label>
  );
}
