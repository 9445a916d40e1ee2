using System.Diagnostics;

namespace DistributedMapf.Formats;

/// <summary>
/// The keys met in one object of a file. Unknown ones are judged at its end, since a near miss depends on which of the
/// known ones were given.
/// </summary>
internal struct KeyChecker(InputFile file, Schema schema, Section section)
{
    /// <summary>A bit for each of the section's keys, set once it has been met.</summary>
    private ulong given;
    private List<UnknownKey>? unknownKeys;

    public readonly Section Section => section;

    /// <summary>Notes a known key by its index; false if it was given before.</summary>
    public bool TryAddKnown(int key)
    {
        Debug.Assert(key is >= 0 and < 64, "A section has at most 64 keys, one for each bit.");
        var isNew = !IsGiven(key);
        given |= 1UL << key;
        return isNew;
    }

    public void AddUnknown(UnknownKey unknown)
    {
        ReadingCost.Take(1, ReadingCost.UnknownKey);
        unknownKeys ??= [];
        unknownKeys.Add(unknown);
    }

    /// <summary>Refuses or warns of each unknown key. Call it at the end of the object.</summary>
    /// <exception cref="InputException">An unknown key would change the answer.</exception>
    public readonly void Close()
    {
        if (unknownKeys is null)
            return;
        foreach (var unknown in unknownKeys)
        {
            schema.RefuseMisplaced(file, section, unknown);
            schema.RefuseUnsupported(file, unknown);
            RefuseNearMiss(unknown);
            file.Warnings.Skip(unknown.Name, section.Name, unknown.Line, schema.HintFor(unknown));
        }
    }

    private readonly bool IsGiven(int key) => (given & (1UL << key)) != 0;

    private readonly void RefuseNearMiss(UnknownKey unknown)
    {
        for (var index = 0; index < section.Keys.Count; index++)
        {
            var key = section.Keys[index];
            if (key.IsMeantBy(unknown, IsGiven(index)))
            {
                throw file.Fault(
                    $"{InputFile.Quote(unknown.Name)} is not a key of {section.Name}; did you mean '{key.Name}'?",
                    unknown.Line);
            }
        }
    }
}
