using Microsoft.AspNetCore.Http;

namespace DistributedMapf.Silo;

/// <summary>
/// Names what was skipped in a request. It is a header, since the body of an answer has a fixed type.
/// </summary>
internal static class WarningHeader
{
    private const string Name = "Dmapf-Warning";
    private const int LongestNameShown = 40;

    /// <param name="context">The request.</param>
    /// <param name="what">The kind of thing that was skipped, such as "field".</param>
    /// <param name="name">Its name as it was sent.</param>
    /// <param name="accepted">What the route takes instead.</param>
    public static void AddSkipped(HttpContext context, string what, string name, string accepted)
    {
        var shown = Uri.EscapeDataString(name[..Math.Min(name.Length, LongestNameShown)]);
        context.Response.Headers.Append(Name, $"the {what} '{shown}' was skipped; {accepted}");
    }
}
