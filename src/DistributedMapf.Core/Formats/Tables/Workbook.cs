using System.IO.Compression;
using System.Xml;
using DocumentFormat.OpenXml.Packaging;
using Excel = DocumentFormat.OpenXml.Spreadsheet;

namespace DistributedMapf.Formats;

/// <summary>
/// Opens .xlsx files. Nothing is computed or fetched: a formula counts for the value that was saved with it.
/// </summary>
internal static class Workbook
{
    /// <summary>The sheets that have anything in them, the visible ones first.</summary>
    public static List<Sheet> Read(string file, byte[] bytes)
    {
        try
        {
            CheckArchive(file, bytes);
            using var document = SpreadsheetDocument.Open(new MemoryStream(bytes), isEditable: false);
            return document.WorkbookPart is { } workbook ? SheetsOf(file, workbook) : [];
        }
        catch (Exception exception) when (IsDamage(exception))
        {
            throw new InputException(
                "this looks like an .xlsx workbook, but it is damaged or cut short; save it again, or as CSV",
                file);
        }
    }

    private static List<Sheet> SheetsOf(string file, WorkbookPart workbook)
    {
        var reader = new SheetReader(file, new(workbook));
        var tabs = workbook.Workbook?.Sheets?.Elements<Excel.Sheet>() ?? [];
        List<Sheet> sheets = [];
        var visibleFirst = tabs.OrderBy(tab => tab.State?.InnerText is "hidden" or "veryHidden");
        foreach (var tab in visibleFirst.DistinctBy(tab => tab.Id?.Value))
        {
            if (workbook.GetPartById(tab.Id?.Value ?? "") is WorksheetPart part
                && reader.Read(tab.Name?.Value ?? "", part) is { } sheet)
            {
                sheets.Add(sheet);
            }
        }

        return sheets;
    }

    /// <summary>The library loads a part whole and by recursion, so size and depth are checked first.</summary>
    private static void CheckArchive(string file, byte[] bytes)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes));
        var names = archive.Entries.Select(entry => entry.FullName).ToList();
        if (!names.Contains("xl/workbook.xml"))
        {
            throw new InputException(
                $"this is not a text file or an .xlsx workbook: it looks like {ForeignFormats.OfArchive(names)}",
                file);
        }

        var size = archive.Entries.Sum(entry => Math.Clamp(entry.Length, 0, Limits.WorkbookBytes + 1));
        if (size > Limits.WorkbookBytes)
        {
            throw new InputException(
                $"unpacked, the workbook is larger than the limit of {Limits.WorkbookBytes >> 20} MiB",
                file);
        }

        ReadingCost.Take(size, ReadingCost.TextByte);
        var parts = archive.Entries.Where(entry => entry.FullName.EndsWith(".xml", StringComparison.OrdinalIgnoreCase));
        foreach (var entry in parts)
        {
            using var part = entry.Open();
            using var xml = XmlReader.Create(
                part,
                new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null });
            while (xml.Read())
            {
                if (xml.Depth > Limits.Nesting)
                {
                    throw new InputException(
                        $"the workbook's elements are nested more than the limit of {Limits.Nesting} deep",
                        file);
                }
            }
        }
    }

    private static bool IsDamage(Exception exception) => exception
        is InvalidDataException or IOException or XmlException or OpenXmlPackageException or FormatException
        or OverflowException or ArgumentException or InvalidOperationException or KeyNotFoundException
            or NotSupportedException;
}
