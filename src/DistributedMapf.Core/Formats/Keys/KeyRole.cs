namespace DistributedMapf.Formats;

/// <summary>What follows if a file misspells a key, or puts it in the wrong place.</summary>
internal enum KeyRole
{
    /// <summary>The answer stays the same, so there is only a warning that it was skipped.</summary>
    Label,

    /// <summary>A near miss is refused. The reader notices for itself that the key is missing.</summary>
    Required,

    /// <summary>
    /// The file would be read without it, and give another answer. So it is refused in the wrong place too.
    /// </summary>
    Optional,
}
