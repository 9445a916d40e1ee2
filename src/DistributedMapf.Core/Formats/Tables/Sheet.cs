namespace DistributedMapf.Formats;

/// <summary>
/// A sheet of a workbook as text: a line for each row, so that a line in a message is a row, with tabs between cells.
/// </summary>
/// <param name="Name">The name on its tab.</param>
/// <param name="Text">Its rows, in UTF-8.</param>
/// <param name="FirstHiddenRow">Null if every row with something in it can be seen.</param>
/// <param name="Fault">Why it cannot be read, which matters only if it is the sheet that is needed.</param>
internal sealed record Sheet(string Name, byte[] Text, int? FirstHiddenRow, InputException? Fault);
