using System.Text.RegularExpressions;

namespace DistributedMapf.Release.Tests;

public sealed class ManualTests
{
    private static readonly string[] Pages =
        [
            Repository.PathOf("README.md"),
            Repository.PathOf("examples/README.md"),
            .. Directory.GetFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories),
        ];

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading_that_exist() => Assert.Empty(
        from page in Pages
        from link in Links(page)
        where !Path.Exists(link.File) || (link.Anchor.Length > 0 && !Anchors(link.File).Contains(link.Anchor))
        select $"{page}: {link}");

    [Fact]
    public void Every_page_is_linked_to() =>
        Assert.Empty(Pages[2..].Except(Pages.SelectMany(Links).Select(link => link.File)));

    private static IEnumerable<(string File, string Anchor)> Links(string page)
    {
        var folder = Path.GetDirectoryName(page) ?? "";
        foreach (Match link in Regex.Matches(File.ReadAllText(page), @"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)"))
        {
            var target = link.Groups[1].Value;
            var file = target.Length == 0 ? page : Path.GetFullPath(target, folder);
            yield return (file, link.Groups[2].Value);
        }
    }

    private static IEnumerable<string> Anchors(string page) =>
        File.ReadLines(page)
            .Where(line => line.StartsWith('#'))
            .Select(line =>
                Regex.Replace(line.TrimStart('#', ' ').ToLowerInvariant(), @"[^\w\- ]", "").Replace(' ', '-'));
}
