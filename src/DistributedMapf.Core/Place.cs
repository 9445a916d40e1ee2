using System.Globalization;

namespace DistributedMapf;

/// <summary>A grid cell or a named roadmap vertex.</summary>
public readonly record struct Place
{
    /// <summary>The cell in column <paramref name="x"/> and row <paramref name="y"/>, from the top left.</summary>
    public Place(int x, int y)
    {
        X = x;
        Y = y;
    }

    /// <summary>The roadmap vertex of that name.</summary>
    public Place(string name) => Name = name ?? throw new ArgumentNullException(nameof(name));

    /// <summary>The column of a cell; 0 for a roadmap vertex.</summary>
    public int X { get; }

    /// <summary>The row of a cell; 0 for a roadmap vertex.</summary>
    public int Y { get; }

    /// <summary>The name of a roadmap vertex; null for a cell.</summary>
    public string? Name { get; }

    /// <summary>The name, or <c>[x, y]</c>.</summary>
    public override string ToString() => Name ?? string.Create(CultureInfo.InvariantCulture, $"[{X}, {Y}]");
}
