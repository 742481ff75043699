// The form that corrects how a file is read. It has a field for each option of an import.

import { folded, form, h, submitButton } from "../core/dom.js";
import { FILE_PRESSURE_UNITS, UNITS, fieldGrid, quantityField, selectField, textField } from "../core/fields.js";
import { columnEditor } from "./column-editor.js";

export const optionField = (loc, label, choices) =>
  selectField({ loc, label, choices: [["", "As the file says"], ...choices] });

/** Those of any text file or workbook. */
export const textOptions = () => [
  optionField("decimal", "Decimal mark", ["point", "comma"]),
  optionField("delimiter", "Delimiter", ["tab", "semicolon", "comma", "pipe", "space"]),
  textField({
    loc: "encoding",
    label: "Encoding",
    suggestions: ["utf-8", "utf-16", "cp1252", "cp1251"],
  }),
  textField({ loc: "sheet", label: "Only this sheet" }),
];

export function importOptions(onSubmit) {
  const columns = columnEditor();
  const lacking = "If no column has it.";
  const rare = folded(
    "More options",
    fieldGrid(
      quantityField("temperature", { label: "Temperature of all rows", hint: lacking }),
      quantityField("pressure", { label: "Pressure of all rows", hint: lacking }),
      quantityField("molar_mass", { label: "Mass of a mole", hint: "For a solubility in mol/L." }),
      textField({ loc: "solvent", label: "Solvent of all rows", placeholder: "co2" }),
      textField({
        loc: "cosolvent",
        label: "Cosolvent",
        hint: "As in ethanol, 5 mol% ethanol or none.",
      }),
      optionField("headings", "Text among the rows", [
        ["solute", "Names the solute"],
        ["ignore", "Is ignored"],
      ]),
      textField({ loc: "header_line", label: "Line of the header" }),
      textOptions(),
    ),
  );
  const common = fieldGrid(
    textField({ loc: "solute", label: "Solute's name" }),
    optionField("temperature_unit", "Temperature unit", UNITS.temperature),
    optionField("pressure_unit", "Pressure unit", FILE_PRESSURE_UNITS),
  );
  const element = form(
    onSubmit,
    columns.element,
    folded("Correct the reading", common, rare),
    h("div.actions", submitButton("Read again")),
  );
  return { form: element, columns };
}
