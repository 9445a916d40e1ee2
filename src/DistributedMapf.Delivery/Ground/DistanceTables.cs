namespace DistributedMapf.Delivery;

/// <summary>The distances from every node to a goal, with no agent in the way. Tables are kept until they fill their budget.</summary>
internal sealed class DistanceTables(Layout layout, Walker walker)
{
    private const int MostEntries = 8 << 20;

    private readonly long[]?[] tables = new long[]?[layout.NodeCount];
    private int entries;

    public long[] To(int goal)
    {
        if (tables[goal] is { } known)
            return known;
        if ((entries += layout.NodeCount) > MostEntries)
        {
            Array.Clear(tables);
            entries = layout.NodeCount;
        }

        var table = new long[layout.NodeCount];
        Array.Fill(table, Ticks.Forever);
        for (walker.Start([goal]); walker.Next(out var node, out var distance);)
            table[node] = distance;
        return tables[goal] = table;
    }
}
