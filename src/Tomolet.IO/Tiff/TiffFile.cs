using System.Globalization;
using System.Text.RegularExpressions;
using BitMiracle.LibTiff.Classic;

namespace Tomolet.IO;

/// <summary>Finds the stack of images in a TIFF file.</summary>
internal static partial class TiffFile
{
    public static ArraySource Open(string path)
    {
        BadFile.ThrowIfMissingOrEmpty(path);
        using FileStream stream = File.OpenRead(path);
        List<TiffPage> pages = [];
        string description = "";
        long tiles = 0;
        foreach (TiffDirectory tags in TiffDirectory.ReadAll(path, stream).Where(tags => !IsThumbnail(tags)))
        {
            var page = new TiffPage(tags, stream);
            if (pages is [var first, ..] && (page.Rows, page.Columns, page.Type) != (first.Rows, first.Columns, first.Type))
            {
                throw BadFile.Because(
                    path, $"page {pages.Count} is {Describe(page)}, but page 0 is {Describe(first)}; remove it");
            }

            // Pages that share one long table of tiles would make a small file take hours to check.
            tiles += tiles <= stream.Length ? page.Offsets.Count : throw tags.Damaged();
            description = pages.Count == 0 ? tags.Description() : description;
            pages.AddRange(Enumerable.Range(0, page.Planes).Select(plane => page with { Plane = plane }));
        }

        if (pages.Count == 0)
        {
            throw BadFile.Because(path, "it holds no image; it may have been left unfinished");
        }

        if (FourDimensions().IsMatch(description))
        {
            throw BadFile.Because(path, "it is a hyperstack of four or more dimensions; save one channel and time point");
        }

        Match count = ImageCount().Match(description);
        ulong promised = count.Success ? ulong.Parse(count.Groups["count"].Value, CultureInfo.InvariantCulture) : 0;
        if (promised <= (ulong)pages.Count)
        {
            return new TiffSource(path, [.. pages]);
        }

        if (pages is not [{ IsEncoded: false, IsTiled: false, Bits: 8 or 16 or 32 or 64 } only])
        {
            throw BadFile.Because(path, $"it is cut off: it promises {promised} images, but holds {pages.Count}");
        }

        ulong[] shape = [promised, (ulong)only.Rows, (ulong)only.Columns];
        return new PackedSource(path, new(shape, only.Type, only.BigEndian, only.Offsets.Read(stream, 0)));
    }

    private static bool IsThumbnail(TiffDirectory tags) => (tags.Value(TiffTag.SUBFILETYPE, 0) & 1) != 0;

    private static string Describe(TiffPage page) => $"{page.Rows} × {page.Columns} of {page.Type.Name}";

    // Beyond 4 GiB, ImageJ describes only the first image, and lets the rest follow it. So does tifffile when truncating.
    [GeneratedRegex(
        """^ImageJ=[\s\S]*?\nimages=(?<count>[0-9]{1,10})|^\{(?=.*"truncated": true).*"shape": \[(?<count>[0-9]{1,10}),""")]
    private static partial Regex ImageCount();

    [GeneratedRegex(@"^ImageJ=(?>[\s\S]*?\n(channels|slices|frames)=([2-9]|[1-9][0-9])){2}")]
    private static partial Regex FourDimensions();
}
