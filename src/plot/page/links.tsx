import type { VNode } from "preact";
import { fixed } from "../format.js";
import type { Link } from "../strongest.js";
import { Meter, Table } from "./table.js";

interface Props {
  links: Link[];
  /** The value that fills a bar. */
  greatest?: number;
  hrefOf?(names: Link["names"]): string;
}

export function Links({ links, greatest = 1, hrefOf }: Props): VNode {
  const pairOf = ({ names }: Link): VNode => {
    const text = (
      <>
        {names[0]} <span class="muted">and</span> {names[1]}
      </>
    );
    return hrefOf ? <a href={hrefOf(names)}>{text}</a> : text;
  };
  return (
    <Table
      label="Strong links"
      rows={links}
      columns={[
        { title: "Pair", cell: pairOf },
        {
          title: "Strength",
          look: "number",
          cell: ({ value }) => <Meter share={value / greatest} text={fixed(value)} />,
        },
      ]}
    />
  );
}
