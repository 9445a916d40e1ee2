namespace DistributedMapf.Formats;

/// <summary>Watches the third coordinate of a file's places. It can be skipped as long as all have the same.</summary>
internal sealed class HeightChecker(InputFile file)
{
    private double? first;
    private string name = "z";

    public static Key Key { get; } = Key.Label("z") with { Aliases = ["altitude", "elevation"] };

    /// <summary>The refusal for the first place that lies at another height; null while there is none.</summary>
    public InputException? Fault { get; private set; }

    /// <param name="height">Null if this place gives none, which counts as 0.</param>
    /// <param name="line">The place's line.</param>
    /// <param name="written">What the file calls the coordinate.</param>
    public void Add(double? height, int line, string written = "z")
    {
        if (height is not null)
        {
            name = written;
            file.Warnings.Skip(written, "a place", line, "places lie in one plane");
        }

        first ??= height ?? 0;
        if (first != (height ?? 0))
            Fault ??= UnsupportedFeature.ThirdCoordinate.Fault(file, name, line);
    }

    /// <summary>As <see cref="Add"/>, but throws the fault.</summary>
    public void Check(double? height, int line, string written = "z")
    {
        Add(height, line, written);
        if (Fault is not null)
            throw Fault;
    }
}
