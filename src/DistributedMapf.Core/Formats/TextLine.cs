namespace DistributedMapf.Formats;

/// <summary>A line of a file, or a cell of one, with the number of the line from 1.</summary>
internal sealed record TextLine(int Number, string Text);
