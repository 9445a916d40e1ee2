namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// The biclique with the most vertices in a bipartite graph. It is a largest independent set of the complement, so it
/// is what a least vertex cover of the complement leaves; by König's theorem that cover comes from a maximum matching.
/// A vertex that is joined to the whole other side has no edge in the complement, and is always kept.
/// </summary>
internal static class Biclique
{
    private const int Unmatched = -1;

    /// <param name="joined">For each left and each right vertex, whether an edge joins them.</param>
    /// <returns>For the vertices of each side, whether they belong.</returns>
    public static (bool[] Left, bool[] Right) Largest(bool[,] joined)
    {
        var lefts = joined.GetLength(0);
        var rights = joined.GetLength(1);
        var partners = new int[rights];
        Array.Fill(partners, Unmatched);
        var seenLeft = new bool[lefts];
        var seenRight = new bool[rights];
        List<int> unmatched = [];
        for (var left = 0; left < lefts; left++)
        {
            Array.Clear(seenRight);
            if (!Augment(left))
                unmatched.Add(left);
        }

        // The matching is maximum now, so these calls only mark what alternating paths reach.
        Array.Clear(seenLeft);
        Array.Clear(seenRight);
        foreach (var left in unmatched)
            Augment(left);
        return (seenLeft, Array.ConvertAll(seenRight, seen => !seen));

        bool Augment(int left)
        {
            seenLeft[left] = true;
            for (var right = 0; right < rights; right++)
            {
                if (joined[left, right] || seenRight[right])
                    continue;
                seenRight[right] = true;
                if (partners[right] == Unmatched || Augment(partners[right]))
                {
                    partners[right] = left;
                    return true;
                }
            }

            return false;
        }
    }
}
