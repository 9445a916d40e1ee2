using System.Globalization;
using System.IO.Compression;
using System.Security;

namespace DistributedMapf.Testing;

/// <summary>Writes .xlsx files part by part, as spreadsheets do, and without the library that reads them.</summary>
internal static class Workbooks
{
    private const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
    private const string Relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const string Package = "http://schemas.openxmlformats.org/package/2006";
    private const string Type = "application/vnd.openxmlformats-officedocument.spreadsheetml";

    private const string Styles = $"""
        <styleSheet {Main}>
        <numFmts>
        <numFmt numFmtId="164" formatCode="[$-409]dd/mm/yyyy\ hh:mm"/>
        <numFmt numFmtId="165" formatCode="0.0 &quot;days&quot;"/>
        </numFmts>
        <cellXfs>
        <xf numFmtId="0"/><xf numFmtId="20"/><xf numFmtId="164"/><xf numFmtId="46"/><xf numFmtId="165"/>
        </cellXfs>
        </styleSheet>
        """;

    /// <summary>The styles of a number, in the order of the stylesheet.</summary>
    public enum Style
    {
        General,
        Clock,
        Date,
        Duration,
        WithUnit,
    }

    /// <summary>
    /// A cell is a text, a number, a <see cref="Styled"/> number, a <see cref="Formula"/>, or null for none.
    /// </summary>
    public static byte[] Of(params (string Name, object?[][] Rows)[] sheets)
    {
        List<string> strings = [];
        var numbers = Enumerable.Range(1, sheets.Length).ToList();
        var tabs = string.Concat(numbers.Select(Tab));
        List<(string Name, string Text)> parts =
        [
            ("_rels/.rels", Relations(("officeDocument", "xl/workbook.xml"))),
            ("xl/workbook.xml", $"<workbook {Main} xmlns:r=\"{Relation}\"><sheets>{tabs}</sheets></workbook>"),
            ("xl/styles.xml", Styles),
            .. numbers.Select(number => ($"xl/sheet{number}.xml", Sheet(number))),
        ];

        // Writing the sheets has collected the strings.
        var items = string.Concat(strings.Select(text => $"<si><t>{SecurityElement.Escape(text)}</t></si>"));
        parts.Add(("xl/strings.xml", $"<sst {Main}>{items}</sst>"));
        (string Kind, string Target)[] targets =
        [
            .. numbers.Select(number => ("worksheet", $"sheet{number}.xml")),
            ("styles", "styles.xml"),
            ("sharedStrings", "strings.xml"),
        ];
        parts.Add(("xl/_rels/workbook.xml.rels", Relations(targets)));
        (string Part, string Kind)[] kinds =
        [
            ("workbook", "sheet.main"),
            ("styles", "styles"),
            ("strings", "sharedStrings"),
            .. numbers.Select(number => ($"sheet{number}", "worksheet")),
        ];
        var overrides = string.Concat(kinds.Select(Override));
        const string RelationsType =
            "<Default Extension=\"rels\" ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>";
        parts.Add(
            ("[Content_Types].xml", $"<Types xmlns=\"{Package}/content-types\">{RelationsType}{overrides}</Types>"));
        return Zip([.. parts]);

        string Tab(int number) =>
            $"<sheet name=\"{sheets[number - 1].Name}\" sheetId=\"{number}\" r:id=\"r{number}\"/>";

        static string Override((string Part, string Kind) part) =>
            $"<Override PartName=\"/xl/{part.Part}.xml\" ContentType=\"{Type}.{part.Kind}+xml\"/>";

        string Sheet(int number)
        {
            var rows = string.Concat(sheets[number - 1].Rows.Select(Row));
            return $"<worksheet {Main}><sheetData>{rows}</sheetData></worksheet>";
        }

        string Row(object?[] cells, int row)
        {
            if (cells.Length == 0)
                return "";
            var written = cells.Select((cell, column) => Cell(cell, $"{(char)('A' + column)}{row + 1}"));
            return $"<row r=\"{row + 1}\">{string.Concat(written)}</row>";
        }

        string Cell(object? cell, string reference)
        {
            if (cell is string text)
                strings.Add(text);
            return cell switch
            {
                null => "",
                string => $"<c r=\"{reference}\" t=\"s\"><v>{strings.Count - 1}</v></c>",
                Styled styled =>
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"<c r=\"{reference}\" s=\"{(int)styled.Style}\"><v>{styled.Value}</v></c>"),
                Formula formula =>
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"<c r=\"{reference}\"><f>{formula.Text}</f><v>{formula.Saved}</v></c>"),
                _ => string.Create(CultureInfo.InvariantCulture, $"<c r=\"{reference}\"><v>{cell}</v></c>"),
            };
        }
    }

    public static byte[] Zip(params (string Name, string Text)[] entries)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in entries)
            {
                using var writer = new StreamWriter(archive.CreateEntry(name).Open());
                writer.Write(text);
            }
        }

        return bytes.ToArray();
    }

    private static string Relations(params (string Kind, string Target)[] targets)
    {
        var items = targets.Select((target, index) =>
            $"<Relationship Id=\"r{index + 1}\" Type=\"{Relation}/{target.Kind}\" Target=\"{target.Target}\"/>");
        return $"<Relationships xmlns=\"{Package}/relationships\">{string.Concat(items)}</Relationships>";
    }

    public sealed record Styled(double Value, Style Style);

    public sealed record Formula(string Text, double? Saved);
}
